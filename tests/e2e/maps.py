"""Small maps that several tests share."""

import csv
import io

AWKWARD = ["</script><b>", "=1+1", 'a,"b"', "<!--<script>", "&amp; ]]> 'é", "@DATA@"]
# Four spokes of 100 m from vertex 1.
STAR = "id,source,target,length_m\na,1,2,100\nb,1,3,100\nc,1,4,100\nd,1,5,100\n"


def export_bytes(server, plan, name, **fields):
    chunks = server.ExportPlan(plan_id=plan.id, format=f"EXPORT_FORMAT_{name}", **fields)
    return b"".join(chunk.content for chunk in chunks)


def export(server, plan, name, **fields):
    return export_bytes(server, plan, name, **fields).decode()


def rows_of(text):
    return list(csv.DictReader(io.StringIO(text, newline="")))


def edges_of(server, graph_id):
    chunks = server.ExportGraph(graph_id=graph_id, format="EXPORT_FORMAT_CSV")
    return rows_of(b"".join(chunk.content for chunk in chunks).decode())


def load(server, name, text):
    return server.upload({"file_name": name, "content": text.encode()}).graph.id


def edge_list(rows, axes=("lon", "lat")):
    """Each row is an id, a source, a target, a road class and the coordinates of both ends."""
    text = io.StringIO()
    ends = [f"{end}_{axis}" for end in ("source", "target") for axis in axes]
    csv.writer(text).writerows([["id", "source", "target", "road_class", *ends], *rows])
    return text.getvalue()


def awkward_map():
    """For each awkward name: a vertex on a street, and an edge that no road leads to."""
    rows = []
    for i, name in enumerate(AWKWARD):
        x = i / 1000
        rows.append([f"{name}.", name, [*AWKWARD, "end"][i + 1], name, x, 0, (i + 1) / 1000, 0])
        rows.append([name, f"s{i}", f"t{i}", name, x, 0.001, x, 0.0015])
    return edge_list(rows)


def named_map(name):
    """One street of two edges that has this name."""
    text = io.StringIO()
    csv.writer(text).writerows([["id", "source", "target", "name", "WKT"],
                                ["a", 1, 2, name, "LINESTRING (0 0, 0.001 0)"],
                                ["b", 2, 3, name, "LINESTRING (0.001 0, 0.002 0.001)"]])
    return text.getvalue()


def island_map():
    """A street of 1,000 m from vertex <b> on, and one of 10 m at vertex isle that is cut off."""
    return edge_list([["main", "<b>", "far", "", 100, 0, 1100, 0],
                      ["pier", "isle", "end", "", 0, 0, 0, 10]], axes="xy")


def dateline_map():
    """A ring of about 670 m that crosses the antimeridian twice, from and to vertex a."""
    places = {"a": (179.999, -17), "b": (-179.999, -17), "c": (-179.999, -17.001),
              "d": (180, -17.001), "e": (179.999, -17.001)}
    return edge_list([[u + v, u, v, "", *places[u], *places[v]]
                      for u, v in zip("abcde", "bcdea")])

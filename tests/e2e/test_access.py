"""TLS, mutual TLS and bearer tokens."""

import grpc
import pytest
from grpc import StatusCode

from harness import (METHODS, NO_PROXY, TOKEN, Caller, Server, bearer, edge, eventually,
                     failure_to_start, refusal)


def secure(server, keys, client=None, authority="our"):
    identity = [(keys / f"{client}.{part}").read_bytes() for part in ("key", "pem") if client]
    credentials = grpc.ssl_channel_credentials((keys / f"{authority}.pem").read_bytes(), *identity)
    return grpc.secure_channel(server.address, credentials,
                               [*NO_PROXY, ("grpc.use_local_subchannel_pool", 1)])


def codes_of_every_rpc(caller):
    calls = (caller.upload if method == "UploadGraph" else getattr(caller, method)
             for method in METHODS)
    return {refusal(call).code() for call in calls}


def works(caller):
    try:
        return caller.LoadGraph(edges=[edge("a", 1, 2)])
    except grpc.RpcError:
        return None


def test_every_rpc_needs_a_trusted_certificate_and_a_token_but_probes_need_neither(keys):
    with Server("--tls-cert", keys / "our-server.pem", "--tls-key", keys / "our-server.key",
                "--tls-client-ca", keys / "our.pem", "--token-file", keys / "tokens",
                "--probe-listen=127.0.0.1:0", "--log-level=debug") as server:
        for untrusted in (server.channel, secure(server, keys),
                          secure(server, keys, "their-client")):
            with untrusted:
                assert codes_of_every_rpc(Caller(untrusted, bearer(TOKEN))) == {
                    StatusCode.UNAVAILABLE}
        with secure(server, keys, "our-client") as channel:
            for metadata in ([], bearer(""), bearer(TOKEN[:-1]), bearer(TOKEN + "x"),
                             bearer("# The fleet."), [("authorization", TOKEN)]):
                assert codes_of_every_rpc(Caller(channel, metadata)) == {StatusCode.UNAUTHENTICATED}
            assert Caller(channel).health()
            assert works(Caller(channel, bearer("first")))
            caller = Caller(channel, bearer(TOKEN))
            assert caller.export(caller.plan(works(caller).graph.id).id)
        with grpc.insecure_channel(server.probe_address, NO_PROXY) as channel:
            probe = Caller(channel, bearer(TOKEN))
            assert probe.health("liveness") and probe.health("readiness")
            assert codes_of_every_rpc(probe) == {StatusCode.UNIMPLEMENTED}
        assert server.metrics()["linecover_ready"] == 1
        assert any(entry.get("code") == "UNAUTHENTICATED" for entry in server.log_entries())
        assert "s3cret" not in server.read_log()


def test_a_certificate_can_name_a_tenant_and_be_read_only(keys, tmp_path):
    (tmp_path / "tokens").write_text("plain\nsouthern tenant=south\n")
    with Server("--tls-cert", keys / "our-server.pem", "--tls-key", keys / "our-server.key",
                "--tls-client-ca", keys / "our.pem", "--token-file", tmp_path / "tokens") as server:
        def caller(name, token="plain"):
            return Caller(secure(server, keys, name), bearer(token))

        graph = works(caller("north")).graph
        assert list(caller("viewer").ListGraphs().graphs) == [graph]
        assert not caller("our-client").ListGraphs().graphs
        for refused in (caller("viewer"), caller("typo"), caller("north", "southern")):
            assert refusal(refused.DeleteGraph,
                           graph_id=graph.id).code() == StatusCode.PERMISSION_DENIED
        first = next(entry for entry in server.log_entries() if entry["message"] == "call")
        assert (first["caller"], first["tenant"]) == ("token of line 1, north", "north")


def test_tokens_and_certificates_are_renewed_without_a_restart(keys, tmp_path):
    def install(authority, token):
        for part in ("key", "pem"):
            (tmp_path / part).write_bytes((keys / f"{authority}-server.{part}").read_bytes())
        (tmp_path / "tokens").write_text(token)

    def works_with(authority, token):
        with secure(server, keys, authority=authority) as channel:
            return works(Caller(channel, bearer(token)))

    install("our", "old")
    with Server("--tls-cert", tmp_path / "pem", "--tls-key", tmp_path / "key",
                "--token-file", tmp_path / "tokens") as server:
        assert works_with("our", "old")
        (tmp_path / "tokens").write_text("")
        eventually(lambda: "holds no token" in server.read_log())
        assert not works_with("our", "old")
        install("their", "new")
        eventually(lambda: works_with("their", "new"))
        assert not works_with("their", "old")


@pytest.mark.parametrize("text", [
    "\ufeffone\r\ntwo\r\n", "  one \t\n\n\ntwo", "# Café\rone\rtwo\r", "one\n# Next\rtwo\n",
    "\ufeff# Ours\none\n\ufefftwo\n"])
def test_a_token_file_is_read_however_it_was_saved(tmp_path, text):
    (tmp_path / "tokens").write_bytes(text.encode())
    with Server("--token-file", tmp_path / "tokens") as server:
        assert [bool(works(Caller(server.channel, bearer(token))))
                for token in ("one", "two", "")] == [True, True, False]


def test_it_does_not_start_with_files_that_would_guard_nothing(keys, tmp_path):
    (tmp_path / "spaced").write_bytes(b"fine\r\nan s3cret\r\n")
    for encoding in ("utf-16", "utf-16-be"):
        (tmp_path / encoding).write_text("# Ours\r\ns3cret\r\n", encoding)
    (tmp_path / "tenant").write_text("s3cret tenant=../up\n")
    (tmp_path / "twice").write_text("s3cret tenant=a\ns3cret tenant=b\n")
    (tmp_path / "empty").write_text("# None yet.\n")
    pair = ["--tls-cert", keys / "our-server.pem", "--tls-key", keys / "our-server.key"]
    for flags, cause in [
            (["--token-file", tmp_path / "spaced"], "spaced, line 2"),
            (["--token-file", tmp_path / "utf-16"], "save it as UTF-8"),
            (["--token-file", tmp_path / "utf-16-be"], "save it as UTF-8"),
            (["--token-file", tmp_path / "tenant"], "line 1: a tenant's name"),
            (["--token-file", tmp_path / "twice"], "line 2: an earlier line"),
            (["--token-file", tmp_path / "empty"], "holds no token"),
            (["--token-file", tmp_path / "missing"], "cannot open"),
            (["--token-file", ""], "--token-file is empty"),
            (pair[:2], "both --tls-cert and --tls-key"),
            (["--tls-client-ca", keys / "our.pem"], "both --tls-cert and --tls-key"),
            ([*pair, "--tls-client-ca="], "--tls-client-ca is empty"),
            ([*pair, "--tls-key", keys / "their-server.key"], "is not the unencrypted PEM key"),
            ([*pair, "--tls-cert", keys / "tokens"], "no usable PEM certificate"),
            ([*pair, "--tls-client-ca", keys / "tokens"], "no PEM certificate")]:
        said = failure_to_start(*flags)
        assert cause in said and "s3cret" not in said

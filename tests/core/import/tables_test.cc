// Edge lists, CARPLIB, and what ImportNetwork does for every format.

#include <filesystem>
#include <fstream>
#include <sstream>

#include "core/base/fault.h"
#include "tests/core/import/helpers.h"
#include "tests/fuzz/targets.h"

namespace linecover {
namespace {

using ::testing::HasSubstr;
using Cases = std::vector<std::pair<std::string, std::string>>;

constexpr char kHeader[] = "id,source,target,length_m\n";

// Of Latin-1 text.
std::string Utf16(const std::string& text, bool little_endian) {
  std::string wide;
  for (const char c : text) wide += little_endian ? std::string{c, 0} : std::string{0, c};
  return wide;
}

TEST(EdgeList, ReadsEveryColumn) {
  const Imported imported = LoadText(
      "id,source,target,length_m,required,oneway,road_class,demand,transport,cover_time_forward,"
      "travel_energy_backward,source_x,source_y,target_x,target_y,WKT\n"
      "a,1,2,,0,1,primary,2.5,closed,1.5,0.5,0,0,6,0,\"LINESTRING (0 0, 3 4, 6 0)\"\n"
      "b,2,3,7,1,-1,,,forward,2,,6,0,6,7,\n");
  // a is measured along its shape: 5 + 5. b is turned round, with all that has a direction.
  EXPECT_EQ(Describe(imported), "a:1>2=10 b:3>2=7");
  const Network& network = imported.network;
  EXPECT_EQ(network.frame(), Frame::kPlanar);
  EXPECT_EQ(network.Line(0), (std::vector<Point>{{0, 0}, {3, 4}, {6, 0}}));
  EXPECT_EQ(network.road_class(0), "primary");
  EXPECT_FALSE(network.edge(0).required);
  EXPECT_EQ(network.edge(0).demand, 2500);
  EXPECT_EQ(network.edge(0).transport, Access::kClosed);
  EXPECT_EQ(network.edge(0).effort[0], (Effort{1.5, 1, 1, 1}));
  EXPECT_EQ(network.edge(0).effort[1], (Effort{1, 1, 1, 0.5}));
  EXPECT_EQ(network.edge(1).transport, Access::kBackward);
  EXPECT_EQ(network.edge(1).effort[1].cover_time, 2);
}

TEST(EdgeList, SpreadsheetFormsGiveTheCleanResult) {
  const std::string latin = "id,source,target,length_m\n\xE9,1,2,1234.5\nb,2,3,20\n";
  for (const std::string& form : std::vector<std::string>{
           latin, "\xFF\xFE" + Utf16(latin, true), "\xFE\xFF" + Utf16(latin, false),
           Utf16(latin, true),
           "\xEF\xBB\xBFStreets;;;\r\n\r\nID;From;To;Length (m)\r\né;1;2;1234,5\r\n;;;\r\nb;2;3;20",
           "sep=;\nid;u;v;length_m\né;1;2;1.234,5\nb;2;3;20\n",
           "id\tNODE1\tNODE2\tDistance in km\ré\t1\t2\t1.2345\rb\t2\t3\t0.02\r",
           "id , source , target , length_m,,\n é , 1 , 2 , \"1,234.5\",,\n\"b\",2,3,2e1\n\n",
           "length_m|to|from|id\n1\u00A0234,5|2|1|é\n20|3|2|b\n"}) {
    EXPECT_EQ(Describe(LoadText(form)), "é:1-2=1234.5 b:2-3=20") << form;
  }
}

TEST(EdgeList, GuessesComeWithTheOptionThatSettlesThem) {
  const std::string text = "from;to;distance\n\xB3;b;2\n";
  EXPECT_THAT(Warnings(LoadText(text)), AllOf(HasSubstr("--encoding"), HasSubstr("--length-unit")));
  ImportOptions options;
  options.encoding = "windows-1250";
  options.length_unit = "mi";
  const Imported settled = LoadText(text, options);
  EXPECT_EQ(Describe(settled), "0:ł-b=3218.69");
  EXPECT_EQ(Warnings(settled), "");
  EXPECT_THAT(Refusal("from,to,length_km\n1,2,3", options), HasSubstr("names another unit"));
}

TEST(EdgeList, WarnsOfLikelySlips) {
  EXPECT_THAT(Warnings(LoadText("u,v,length_m\n1,2.0,5\n2,3.0,5")), HasSubstr("\"2\" and \"2.0\""));
  EXPECT_THAT(Warnings(LoadText("u,v,length_m,x1,y1,x2,y2\na,b,5,0,0,3,4\nb,a,,3,4,0,0")),
              HasSubstr("without a length by the coordinates, first at line 3"));
}

TEST(EdgeList, AnAmbiguousNumberIsSettledByOthersOrByTheOption) {
  const std::string text = "from;to;length_m\n1;2;1.234\n";
  EXPECT_THAT(Refusal(text), AllOf(HasSubstr("line 2"), HasSubstr("--decimal-mark")));
  EXPECT_EQ(Describe(LoadText(text + "2;3;0,5")), "0:1-2=1234 1:2-3=0.5");
  EXPECT_EQ(Describe(LoadText(text + "2;3;0.5")), "0:1-2=1.234 1:2-3=0.5");
  ImportOptions options;
  options.decimal_mark = DecimalMark::kComma;
  EXPECT_EQ(Describe(LoadText(text, options)), "0:1-2=1234");
}

TEST(EdgeList, IdsStayText) {
  for (const auto& [cell, id] : Cases{{"'=1+1", "=1+1"},
                                      {"''@a", "'@a"},
                                      {"'t Zand", "'t Zand"},
                                      {"-5", "-5"},
                                      {"007", "007"},
                                      {"\" a,\"\"b\"\"\n\"", " a,\"b\"\n"}}) {
    EXPECT_EQ(LoadText(kHeader + cell + ",1,2,3").network.edge_name(0), id);
  }
}

TEST(EdgeList, FaultsNameTheirPlace) {
  for (const auto& [rows, message] :
       Cases{{"a,1,2,1\nb,2,3,-1", "line 3, column \"length_m\": \"-1\" is negative"},
             {"\"a\nb\",1,2,1\nc,2,3,nan", "line 4, column \"length_m\": \"nan\" is not a number"},
             {"a,1,2,1\na,2,3,1", "line 3: edge id \"a\" is used twice"},
             {"a,1,,1", "line 2, column \"target\": the vertex id is empty"},
             {"a,1,2,100,5", "line 2 has 5 cells, but the header has 4"},
             {"a,1,2", "line 2: the edge has no length"},
             {"\"a,1,2,1", "line 2: a quote is never closed"},
             {"a,1,2,1.5\nb,1,2,\"2,5\"", "line 3, column \"length_m\": \"2,5\" does not fit"},
             {"éé,1,2,1\n\xFF,1,2,1", "line 3 is not UTF-8"},
             {"", "no rows"}}) {
    EXPECT_THAT(Refusal(kHeader + rows), HasSubstr(message));
  }
  for (const auto& [text, message] :
       Cases{{"u,v,length,oneway\n1,2,3,maybe", "column \"oneway\": \"maybe\" is not 0"},
             {"u,v,length,required\n1,2,3,", "column \"required\": \"\" is not 1 or 0"},
             {"u,v,length,Length\n1,2,3,4", "two columns are called"},
             {"u,v,source_lon,source_lat,target_lon,target_lat\n1,2,0,91,0,0", "a latitude"},
             {"WKT\nPOINT (1 2)", "expected LINESTRING"},
             {"a,b,c\n1,2,3", "--source-field"},
             {"u,v,c\n1,2,3", "--length-field"},
             {"", "empty"},
             {"\x01\x02\x03\x04", "not a map in a known format"},
             {"<OGRVRTDataSource/>", "not a map in a known format"}}) {
    EXPECT_THAT(Refusal(text), HasSubstr(message));
  }
}

TEST(EdgeList, ColumnsCanBeNamed) {
  ImportOptions options;
  options.fields = {"name", "von", "nach", "Weg (km)", "", "", "salt", ""};
  const Imported imported = LoadText("name,von,nach,Weg (km),salt\nx,1,2,3,4", options);
  EXPECT_EQ(Describe(imported), "x:1-2=3000");
  EXPECT_EQ(imported.network.edge(0).demand, 4000);
  EXPECT_THAT(Refusal("name,von,nach\nx,1,2", options), HasSubstr("the columns are \"name\""));
}

TEST(EdgeList, ANodeTableGivesPositionsWhoseUnitTheLengthsShow) {
  const InputFile nodes = {"nodes", "id,x,y\na,0,0\nb,0,0.01\n"};
  // A hundredth of a degree is 1,112 m.
  EXPECT_EQ(LoadFiles({{"map", "u,v,length_m\na,b,1150"}, nodes}).network.frame(),
            Frame::kGeographic);
  EXPECT_EQ(LoadFiles({{"map", "u,v,length_m\na,b,0.01"}, nodes}).network.frame(), Frame::kPlanar);
  EXPECT_EQ(Describe(LoadFiles({{"map", "u,v\na,b"}, {"nodes", "Node;Lat;Lon\na;0;0\nb;0,01;0"}})),
            "0:a-b=1111.95");
  EXPECT_THAT(Refusal("u,v\na,c", {}, {nodes}), HasSubstr("no position for \"c\""));
}

TEST(Carplib, ReadsBothLanguages) {
  for (const char* text :
       {" NOMBRE : t\n ARISTAS_REQ : 1\n ARISTAS_NOREQ : 1\n CAPACIDAD : 5\n LISTA_ARISTAS_REQ :\n"
        " ( 1, 2)  coste 13 demanda 4\n LISTA_ARISTAS_NOREQ :\n ( 2, 3)  coste 7\n DEPOSITO :  3\n",
        "EDGES_REQ : 1\r\nCAPACITY : 5\r\n----\r\n(1,2) cost 13 demand 4\r\n(2,3) cost 7\r\n"
        "DEPOT : 3"}) {
    const Imported imported = LoadText(text);
    EXPECT_EQ(Describe(imported), "0:1-2=13 1:2-3=7");
    const Network& network = imported.network;
    EXPECT_EQ(network.edge(0).demand, 4000);
    EXPECT_FALSE(network.edge(1).required);
    EXPECT_EQ(network.presets().depot, network.FindVertex("3"));
    EXPECT_EQ(network.presets().payload, 5);
    EXPECT_TRUE(network.presets().unlimited_range && network.presets().minimise_distance);
  }
}

TEST(Carplib, RefusesWhatIsIncomplete) {
  for (const auto& [rest, message] :
       Cases{{"DEPOT : 1", "states 1 required edges, but the file lists 0"},
             {"(1,2) cost x demand 1", "line 3: \"x\" is not a number"},
             {"(1,2) cost 1 demand 1", "no DEPOSITO or DEPOT"},
             {"(1,2) cost 1 demand 1\nDEPOT : 9", "is on no edge"}}) {
    EXPECT_THAT(Refusal("EDGES_REQ : 1\nCAPACITY : 5\n" + rest), HasSubstr(message));
  }
}

TEST(Import, ListsEveryFaultyOptionAndWarnsOfIdleOnes) {
  ImportOptions options;
  options.robot_radius_m = 1;
  EXPECT_THAT(Warnings(LoadText("u,v,length_m\n1,2,3", options)), HasSubstr("--robot-radius"));
  options.robot_radius_m = std::nan("");
  options.length_unit = "cubit";
  options.encoding = "UTF-8//IGNORE";
  EXPECT_EQ(FaultsOf(ImportNetwork({{"map", kHeader}}, options).status()).size(), 3);
}

TEST(Import, StopsWhenCancelled) {
  std::stop_source source;
  source.request_stop();
  Context context;
  context.cancel = source.get_token();
  EXPECT_TRUE(absl::IsCancelled(ImportNetwork({{"map", kHeader}}, {}, context).status()));
}

TEST(Fuzz, TheCorpusAndItsPrefixesBreakNoPromise) {
  int count = 0;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(LINECOVER_FUZZ_CORPUS)) {
    if (!entry.is_regular_file()) continue;
    ++count;
    std::stringstream file;
    file << std::ifstream(entry.path(), std::ios::binary).rdbuf();
    const std::string target = entry.path().parent_path().filename();
    for (std::string bytes = file.str(); !bytes.empty(); bytes.pop_back()) {
      ASSERT_EQ(RunFuzzTarget(target, bytes), std::nullopt) << entry << " to " << bytes.size();
    }
  }
  EXPECT_GT(count, 0);
}

}  // namespace
}  // namespace linecover

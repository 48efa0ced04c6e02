#include <ogr_api.h>

#include "io/files.hpp"

namespace lowland::io {
namespace {

using Table = WithFiles;
using Distances = WithFiles;

std::string utf16(const std::string& ascii, bool big_endian) {
  std::string bytes;
  for (const char c : ascii) bytes += big_endian ? std::string{'\0', c} : std::string{c, '\0'};
  return bytes;
}

TEST_F(Table, EveryOrdinaryFormGivesTheSameValues) {
  const std::string framed =
      "Assays, north pit\nSamples:,2,\n\n# lab 7, run 2\n"
      "name,Cu,Zn\n,ppm,%\nA,1234.5,-2\n,,\n\nB,0.25,4\nTotal,1234.75,2\nEnd\n";
  const std::string clean = "name,Cu,Zn\nA,1234.5,-2\nB,0.25,4\n";
  for (const std::string& text :
       Names{clean, "\xef\xbb\xbf" + clean, "\xff\xfe" + utf16(clean, false), "\xfe\xff" + utf16(clean, true),
             utf16(clean, false), "name,Cu,Zn\r\nA,1234.5,-2\r\nB,0.25,4\r\n\x1a", "name,Cu,Zn\rA,1234.5,-2\rB,0.25,4",
             "name;Cu;Zn\nA;1234,5;-2\nB;0,25;4\n", "name;Cu;Zn\nA;1.234,5;\u22122\nB;0,25;4\n",
             "name\tCu\tZn\nA\t1\u00a0234,5\t-2\nB\t0,25\t4\n", "name  Cu    Zn\n A  1.2345D+3 -2\n B\t.25  +4 \n",
             "Cu Zn\n\"A\" 1234.5 -2\n\"B\" 0.25 4\n", "sep=|\nname|Cu|Zn\nA|1'234.5|-2\nB|0.25|4\n",
             "\"name\", \"Cu\", \"Zn\"\n\"A\", \"1,234.5\", \"-2\"\n\"B\", \"0.25\", \"4\"\n", framed,
             "# name Cu Zn\nA 1234.5 -2\n# C 1 1\nB 0.25 4\n",
             ",name,Cu,Zn,\n,A,1234.5,-2,\n,name,Cu,Zn,\n,B,0.25,4,\n", "name,Cu,Zn\n,-,-\nA,1234.5,-2\nB,0.25,4\n"}) {
    SCOPED_TRACE(text);
    const Input input = read_csv(text);
    EXPECT_EQ(values_of(input), (Values{1234.5, -2, 0.25, 4}));
    EXPECT_EQ(input.source->schema().column_names, (Names{"Cu", "Zn"}));
    EXPECT_EQ(input.row_names, (Names{"A", "B"}));
    EXPECT_EQ(input.warnings, Names{});
  }
}

TEST_F(Table, ACodePageIsGuessedAloudOrNamed) {
  const Input guessed = read_csv("name,x\nK\xf6ln,1\nGen\u00e8ve,2\n");
  EXPECT_EQ(guessed.row_names, (Names{"K\u00f6ln", "Gen\u00e8ve"}));
  EXPECT_TRUE(mentions(guessed.warnings, "--encoding"));
  EXPECT_EQ(read_csv("name,x\n\xc4\xe0,1\n", {.encoding = "windows-1251"}).row_names, Names{"\u0414\u0430"});
  EXPECT_TRUE(refused_csv("x\n1\n", {.encoding = "klingon"}, "--encoding"));
}

TEST_F(Table, AmbiguousNumbersNeedAnOption) {
  const std::string text = "a\tb\n1,234\t5\n2,500\t6\n";
  EXPECT_TRUE(refused_csv(text, {}, "\"1,234\" on line 2"));
  EXPECT_EQ(values_of(read_csv(text, {.decimal = "point"})), (Values{1234, 5, 2500, 6}));
  EXPECT_EQ(values_of(read_csv(text, {.decimal = "comma"})), (Values{1.234, 5, 2.5, 6}));
  EXPECT_EQ(values_of(read_csv("a;b\n1.234;0,5\n987;1\n")), (Values{1234, 0.5, 987, 1}));
  EXPECT_TRUE(refused_csv("a;b\n1.234;5\n987;1\n", {}, "--decimal"));
  EXPECT_TRUE(refused_csv("a;b\n1.5;5\n2,5;1\n", {}, "same decimal mark"));
  EXPECT_TRUE(refused_csv("depth\n1,5\n2,25\n", {}, "--delimiter none"));
  EXPECT_EQ(values_of(read_csv("depth\n1,5\n2,25\n", {.delimiter = "none"})), (Values{1.5, 2.25}));
}

TEST_F(Table, MissingValuesAndDetectionLimitsFollowTheRule) {
  const Input input = read_csv("a,b\n1,<0.01\n#DIV/0!,>100\nNA,3\n-9999,\n5,n.d.\n", {.nodata = -9999});
  EXPECT_EQ(values_of(input), (Values{1, 0.005, kGap, 100, kGap, 3, kGap, kGap, 5, kGap}));
  EXPECT_TRUE(mentions(input.notes, "half"));
  EXPECT_TRUE(mentions(read_csv("a\n1\n-9999\n").notes, "taken as missing values, in a (1)"));
  EXPECT_EQ(values_of(read_csv("1,,\n4,5,6\n7,8,9\n")), (Values{1, kGap, kGap, 4, 5, 6, 7, 8, 9}));
}

TEST_F(Table, DamageIsNamedByLine) {
  EXPECT_TRUE(refused_csv("a,b\n1,2\n3,about 4\n5,6\n", {}, "line 3 has \"about 4\""));
  EXPECT_TRUE(refused_csv("a,b\n1,2\n3,4,5\n5,6\n", {}, "line 3 has 3 cells"));
  EXPECT_TRUE(refused_csv("a,b\n1,2\n\"3,4\n", {}, "line 3 opens a quote"));
  EXPECT_TRUE(refused_csv("name,a\nA,trace\nB,1\nC,2\n", {}, "line 2 has \"trace\""));
  EXPECT_TRUE(refused_csv("a,b\n", {}, "no column holds numbers"));
  EXPECT_TRUE(refused("absent.csv", {}, "does not exist"));
  EXPECT_TRUE(mentions(read_csv("a,b\n1,2\n3,4\n5").warnings, "too few cells"));
}

TEST_F(Table, NamesDatesAndIdentifiersAreCarried) {
  const std::string text =
      "sample_id,date,note,rock,x,y\n101,2024-01-02,\"a, \"\"b\"\"\nc\",gneiss,1,2\n102,2024-01-03,,,3,4\n";
  const Input input = read_csv(text, {.labels = "ROCK"});
  EXPECT_EQ(values_of(input), (Values{1, 2, 3, 4}));
  EXPECT_EQ(input.row_names, (Names{"101", "102"}));
  EXPECT_EQ(classes_of(input.labels), (Names{"gneiss", ""}));
  ASSERT_EQ(input.carried.size(), 2);
  EXPECT_EQ(input.carried[1].values, (Names{"a, \"b\"\nc", ""}));
  EXPECT_TRUE(mentions(input.notes, "Columns used: x, y."));
  EXPECT_EQ(values_of(read_csv(text, {.columns = "1,Y"})), (Values{101, 2, 102, 4}));
  EXPECT_TRUE(refused_csv(text, {.labels = "stone"}, "neither a file nor a column"));
  EXPECT_EQ(read_csv("name,kind,x\n#1,a,1\n#2,b,2\n").row_names, (Names{"#1", "#2"}));
}

TEST_F(Table, NumbersCanBeAHeader) {
  EXPECT_EQ(values_of(read_csv("1,2,3\n4,5,6\n")), (Values{1, 2, 3, 4, 5, 6}));
  EXPECT_EQ(values_of(read_csv("1,2,3\n4,5,6\n", {.header = "yes"})), (Values{4, 5, 6}));
  EXPECT_EQ(values_of(read_csv("country,2019,2020,2021\nA,3000,3,4\n")), (Values{3000, 3, 4}));
  EXPECT_EQ(read_csv("Year,2024\nx,y\n1,2\n3,4\n").source->schema().column_names, (Names{"x", "y"}));
  EXPECT_EQ(values_of(read_csv("0,1\n0.5,0.25\n")), (Values{0.5, 0.25}));
  EXPECT_EQ(values_of(read_csv(",0,1\n0,7,5\n1,9,3\n")), (Values{7, 5, 9, 3}));
  const Input spectra = read_csv("400,410,420,430,440,450,460,470\n1,2,1,2,1,2,1,2\n", {.bands = "405nm-465nm"});
  EXPECT_EQ(spectra.source->rows(), 1);
  EXPECT_EQ(spectra.source->schema().skipped_columns, (std::vector<std::size_t>{0, 7}));
  EXPECT_EQ(values_of(read_csv("name,A,B\nCu,1,2\nZn,3,4\n", {.transpose = true})), (Values{1, 3, 2, 4}));
}

TEST_F(Table, AModelFindsItsColumnsByName) {
  const Schema model = read_csv("Cu,\u00c4s\n1,2\n").source->schema();
  EXPECT_EQ(values_of(read_csv("Pb,\u00e4S,CU\n9,2,1\n", {.model = &model})), (Values{1, 2}));
  EXPECT_EQ(values_of(read_csv("3,4\n", {.model = &model})), (Values{3, 4}));
  EXPECT_TRUE(refused_csv("Pb,\u00c4s\n1,2\n", {.model = &model}, "needs the column Cu"));
  EXPECT_TRUE(refused_csv("1,2,3\n", {.model = &model}, "3 columns"));
}

TEST_F(Table, AWorkbookFollowsTheSameRules) {
  {
    const GdalScope scope;
    const Dataset book(
        GDALCreate(GDALGetDriverByName("XLSX"), path("book.xlsx").c_str(), 0, 0, 0, GDT_Unknown, nullptr));
    for (const char* name : {"North", "South"}) {
      OGRLayerH layer = GDALDatasetCreateLayer(book.get(), name, nullptr, wkbNone, nullptr);
      OGRFieldDefnH field = OGR_Fld_Create("Cu", OFTReal);
      OGR_L_CreateField(layer, field, TRUE);
      OGR_Fld_Destroy(field);
      for (const double value : {1.234, 2.125, 1.0 * name[0]}) {
        OGRFeatureH row = OGR_F_Create(OGR_L_GetLayerDefn(layer));
        OGR_F_SetFieldDouble(row, 0, value);
        EXPECT_EQ(OGR_L_CreateFeature(layer, row), OGRERR_NONE);
        OGR_F_Destroy(row);
      }
    }
  }
  EXPECT_TRUE(refused("book.xlsx", {}, "North (4 rows), South (4 rows)"));
  EXPECT_EQ(values_of(read("book.xlsx", {.variable = "south"})), (Values{1.234, 2.125, 'S'}));
}

const Values kSquare{0, 3, 4, 3, 0, 5, 4, 5, 0};

TEST_F(Distances, EveryLayoutGivesTheSameSquare) {
  for (const char* text :
       {"0,3,4\n3,0,5\n4,5,0\n", "0\n3 0\n4 5 0\n", "3\n4 5\n", "0 3 4\n0 5\n0\n", "3,4\n,5\n", "0,3,4\n,0,5\n,,0\n",
        "0,3,4\n0,0,5\n0,0,0\n", "-,3,4\n3,-,5\n4,5,-\n", "0,1,2\n0,3,4\n3,0,5\n4,5,0\n",
        ",7,8,9\n7,0,3,4\n8,3,0,5\n9,4,5,0\n", "id,7,8,9\n7,0,3,4\n8,3,0,5\n9,4,5,0\n"}) {
    EXPECT_EQ(values_of(read_csv(text, {.kind = Kind::distances})), kSquare) << text;
  }
  for (const char* text :
       {",a,b,c\na,0,3,4\nb,3,0,5\nc,4,5,0\n", "Road distances\nfrom;c;b;a\na;4,0;3;0\nb;5;0;3\nc;0;5;4\n",
        "a,b,c\n0,3,4\n3,0,5\n4,5,0\n", "a 0\nb 3 0\nc 4 5 0\n", "3\na\nb 3\nc 4 5\n", "  a b\nb 3\nc 4 5\n",
        ",a,b,c\na,,,\nb,3,,\nc,4,5,\n", ",a,b,c\na,,3,4\nb,,,5\nc,,,\n"}) {
    SCOPED_TRACE(text);
    const Input input = read_csv(text, {.kind = Kind::distances});
    EXPECT_EQ(values_of(input), kSquare);
    EXPECT_EQ(input.row_names, (Names{"a", "b", "c"}));
  }
  EXPECT_EQ(values_of(read_csv("0\n", {.kind = Kind::distances})), Values{0});
  npy("condensed.npy", "<f8", "3,", bytes_of(Values{3, 4, 5}));
  EXPECT_EQ(values_of(read("condensed.npy", {.kind = Kind::distances})), kSquare);
}

TEST_F(Distances, FaultsAreReported) {
  const ReadOptions options{.kind = Kind::distances};
  const Input uneven = read_csv("0,2,4\n4,0,5\n4,5,0\n", options);
  EXPECT_EQ(values_of(uneven), kSquare);
  EXPECT_TRUE(mentions(uneven.warnings, "not symmetric"));
  EXPECT_EQ(values_of(read_csv("0,0,4\n0,0,4\n4,4,0\n", options)), (Values{0, 0, 4, 0, 0, 4, 4, 4, 0}));
  EXPECT_TRUE(refused_csv("0,-1\n-1,0\n", options, "negative"));
  EXPECT_TRUE(refused_csv("1,0.5\n0.5,1\n", options, "similarities"));
  EXPECT_TRUE(refused_csv("0,1,2\n1,0,3\n", options, "square"));
  EXPECT_EQ(values_of(read_csv("0,1,NA\n1,0,3\nNA,3,0\n", options)), (Values{0, 1, kGap, 1, 0, 3, kGap, 3, 0}));
}

TEST_F(Distances, NewObjectsAreMatchedToTheModelsByName) {
  const Schema model = read_csv("a 0\nb 3 0\nc 4 5 0\n", {.kind = Kind::distances}).source->schema();
  const Input input = read_csv(",C,a,b\nnew,3,1,2\n", {.model = &model});
  EXPECT_EQ(values_of(input), (Values{1, 2, 3}));
  EXPECT_EQ(input.row_names, Names{"new"});
  EXPECT_EQ(values_of(read_csv("1,2,3\n4,5,6\n", {.model = &model})), (Values{1, 2, 3, 4, 5, 6}));
  EXPECT_TRUE(refused_csv(",a,b,d\nnew,1,2,3\n", {.model = &model}, "\"c\""));
}

}  // namespace
}  // namespace lowland::io

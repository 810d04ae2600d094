package lpfile

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/shadowlp/shadowlp/internal/base/diag"
	"github.com/shadowlp/shadowlp/internal/model/problem"
)

var inf = math.Inf(1)

// describe spells out a program on one line.
func describe(lp *problem.Finite) string {
	text := fmt.Sprint(lp.Sense, " ", lp.Constant)
	for _, c := range lp.Cols.All() {
		text += fmt.Sprintf("; %g %s [%g,%g]", c.Cost, c.Name, c.Lower, c.Upper)
	}
	for i, row := range lp.Rows.All() {
		index, values := lp.Matrix.Vector(i)
		text += fmt.Sprintf("; %s %v*%v [%g,%g]", row.Name, values, index, row.Lower, row.Upper)
	}
	return text
}

// In these files "|" ends a line. The head has five lines.
const head = "ROWS| N c| G r|COLUMNS| x c 2 r 3|"

type reading struct{ name, file, want, warning string }

var accepted = []reading{
	{"defaults", head, "minimize 0; 2 x [0,+Inf]; r [3]*[0] [0,+Inf]", ""},
	{"small letters, tabs, comments", "* note|rows|\tn\tc||columns| RHS c 1.5D2 $ note| NAME c 1d-10|", "150 RHS [0,+Inf]; 1e-10 NAME", ""},
	{"indented first line", " NAME  A|" + head, "2 x", ""},
	{"indented throughout", " NAME| ROWS|  N c| COLUMNS|  x c 2| ", "2 x", ""},
	{"a row named with $", "ROWS| G $r $ note|COLUMNS| x $r 1 $s 2|", "0 x [0,+Inf]; $r [1]*[0]", ""},
	{"sense on the same line", "OBJSENSE MAXIMIZE|" + head, "maximize", ""},
	{"sense not indented", "OBJSENSE|MAX|" + head, "maximize", ""},
	{"sense in a comment", "*SENSE:Maximize|" + head, "minimize", "minimized"},
	{"later N rows", "ROWS| N c| N d|COLUMNS| x c 2 d 3|RHS| s d 5 c 4|", "minimize -4; 2 x [0,+Inf]", ""},
	{"OBJNAME", "OBJNAME| d|ROWS| N c| N d|COLUMNS| x c 2 d 3|RHS| d 5 c 4|", "minimize -5; 3 x", ""},
	{"ranges", "ROWS| G a| L b| E c| E d| L e|RHS| a 1 b 1| c 1 d 1|RANGES| a -2 b -2| c 2 d -2| e 4|",
		"a []*[] [1,3]; b []*[] [-1,1]; c []*[] [1,3]; d []*[] [-1,1]; e []*[] [-4,0]", ""},
	{"range on an N row", head + "RANGES| s c 1|", "minimize 0;", `"c"`},
	{"second RHS set", head + "RHS| s r 1| winter r 2|", "[1,+Inf]", "winter"},
	{"second BOUNDS set", head + "BOUNDS| UP s x 1| UP winter x 2|", "x [0,1]", "winter"},
	{"negative UP", head + "BOUNDS| UP x -1|", "x [-Inf,-1]", `"x"`},
	{"negative UP, then LO", head + "BOUNDS| UP x -1| LO x 0|", "x [0,-1]", ""},
	{"MI", head + "BOUNDS| MI x|", "x [-Inf,+Inf]", ""},
	{"FR with a value", head + "BOUNDS| FR s x 0|", "x [-Inf,+Inf]", ""},
	{"FX", head + "BOUNDS| FX s x 4|", "x [4,4]", ""},
	{"infinite bounds", head + "BOUNDS| LO x -1e30| UP x +INFINITY|", "x [-Inf,+Inf]", ""},
	{"nearly infinite", head + "RHS| r -1e20|", "[3]*[0] [-Inf,+Inf]", "1e20"},
	{"lines apart", "ROWS| G r| G s|COLUMNS| x r 1| y r 2| x s 3|", "r [1 2]*[0 1] [0,+Inf]; s [3]*[0]", ""},
	{"Pyomo's constant", "ROWS| N c| E c_e_ONE_VAR_CONSTANT| G r|COLUMNS| ONE_VAR_CONSTANT c 7 c_e_ONE_VAR_CONSTANT 1| x r 3|RHS| c_e_ONE_VAR_CONSTANT 1|",
		"minimize 7; 0 x [0,+Inf]; r [3]*[0]", ""},
	{"fixed form", "ROWS| N  all cost|COLUMNS|    oak 1     all cost  2|    ölk1      all cost  5|", "2 oak 1 [0,+Inf]; 5 ölk1", ""},
}

func (read reader) lines(path, file string, opts Options) (*problem.Finite, []string, error) {
	c, err := read(path, strings.ReplaceAll(file, "|", "\n"), opts)
	if err != nil {
		return nil, nil, err
	}
	c.foldConstant()
	return c.Finite, c.warnings, nil
}

func readLines(file string, opts Options) (*problem.Finite, []string, error) {
	return reader(readMPS).lines("f.mps", file, opts)
}

func TestAccepted(t *testing.T) { checkAccepted(t, readMPS, accepted, "ENDATA|ignored") }

func checkAccepted(t *testing.T, read reader, cases []reading, ending string) {
	for _, c := range cases {
		lp, warnings, err := read.lines("f", c.file+ending, Options{})
		if err != nil {
			t.Errorf("%s: %v", c.name, err)
			continue
		}
		if got := describe(lp); !strings.Contains(got, c.want) {
			t.Errorf("%s: got %s, want %s", c.name, got, c.want)
		}
		if got := strings.Join(warnings, "\n"); !strings.Contains(got, c.warning) || (got == "") != (c.warning == "") {
			t.Errorf("%s: got the warnings %q, want %q", c.name, got, c.warning)
		}
	}
}

func TestRefused(t *testing.T) {
	for file, want := range map[string]string{
		"OBJSENSE UP|":                                    `1:10: OBJSENSE is followed by "UP"`,
		"OBJNAME r|" + head:                               `1:9: OBJNAME names "r"`,
		"ROWS| G r| L r|":                                 `3:4: the row "r" is declared twice`,
		head + " y r 1| x r 4|":                           `7:4: the column "x" has a second entry in the row "r"`,
		head + " y q 1|":                                  `6:4: unknown row "q"`,
		head + " y r 4x|":                                 `6:6: "4x" is not a number`,
		head + " y r 0x1p2|":                              `6:6: "0x1p2" is not`,
		head + " y r 1_0|":                                `6:6: "1_0" is not`,
		head + " y r inf|":                                `6:6: the coefficient inf is infinite`,
		head + "RHS| r nan|":                              `7:4: "nan" is not`,
		head + "RHS| r 1 r 2|":                            `7:6: the row "r" has a second value`,
		head + "RHS| r 1e30|":                             `7:4: the row "r" cannot meet`,
		head + "RHS r 1|":                                 `6:5: unexpected text`,
		head + "BOUNDS| UP s y 1|":                        `7:7: unknown column "y"`,
		head + "BOUNDS| UP s x|":                          `7:7: the UP bound of "x" has no value`,
		head + "BOUNDS| FR x| UP x 1|":                    `8:5: the upper bound of "x" is set twice`,
		head + "BOUNDS| SC s x 1|":                        `7:2: the SC bound makes "x" semi-continuous`,
		head + "QUADOBJ|":                                 `6:1: the section QUADOBJ`,
		"ROWS| G  r 1|COLUMNS|    x         r 2       1|": `4:15: unknown row "r 2"`,
	} {
		_, _, err := readLines(file+"ENDATA", Options{})
		checkPlaced(t, err, "f.mps:"+want)
	}
	if _, _, err := readLines(head, Options{}); err == nil || !strings.Contains(err.Error(), "ENDATA") {
		t.Errorf("a file cut short: got %v", err)
	}
}

func TestRelaxed(t *testing.T) {
	lp, _, err := readLines("ROWS| N c|COLUMNS| m 'MARKER' 'INTORG'| a c 1| b c 1| m 'MARKER' 'INTEND'| d c 1| e c 1|"+
		"BOUNDS| LO b 2| BV d| UI e 7|ENDATA", Options{Relax: true})
	if err != nil {
		t.Fatal(err)
	}
	if got := describe(lp); got != "minimize 0; 1 a [0,1]; 1 b [2,+Inf]; 1 d [0,1]; 1 e [0,7]" {
		t.Error(got)
	}
}

func TestCompressedFiles(t *testing.T) {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	fmt.Fprint(w, strings.ReplaceAll(head+"ENDATA|", "|", "\r\n"))
	w.Close()
	path := filepath.Join(t.TempDir(), "SMALL.MPS.GZ")
	if _, _, err := ReadFile(path, Options{}); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("a missing file: got %v", err)
	}
	if err := os.WriteFile(path, packed.Bytes(), 0o600); err != nil {
		t.Fatal(err)
	}
	for _, path := range []string{path, "testdata/small.cor.bz2"} {
		if lp, _, err := ReadFile(path, Options{}); err != nil || describe(lp) != accepted[0].want {
			t.Errorf("%s: got %v, %v", path, lp, err)
		}
	}
	if text, err := unpack(packed.Bytes(), 1000); err != nil || string(text) != strings.ReplaceAll(head+"ENDATA|", "|", "\r\n") {
		t.Errorf("near the limit: got %q, %v", text, err)
	}
	if _, err := unpack(packed.Bytes(), 10); err == nil {
		t.Error("unpacked past the limit")
	}
	if _, err := unpack(packed.Bytes()[:packed.Len()-4], maxUnpacked); err == nil {
		t.Error("unpacked a file cut short")
	}
}

func FuzzReadMPS(f *testing.F) {
	for _, c := range accepted {
		f.Add(c.file + "ENDATA")
	}
	fuzzReader(f, readMPS)
}

// fuzzReader checks that any text is either refused at a place or read as a program that survives writing.
func fuzzReader(f *testing.F, read reader) {
	f.Fuzz(func(t *testing.T, file string) {
		lp, _, err := read.lines("fuzzed", file, Options{Relax: true})
		if err != nil {
			checkPlaced(t, err, "fuzzed")
		} else if checkWritable(lp) == nil {
			checkSurvivesWriting(t, lp)
		}
	})
}

func checkPlaced(t *testing.T, err error, prefix string) {
	t.Helper()
	if _, ok := errors.AsType[*diag.Error](err); !ok || !strings.HasPrefix(err.Error(), prefix) {
		t.Errorf("got %v, want %s", err, prefix)
	}
}

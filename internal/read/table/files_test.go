package table

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/shadowlp/shadowlp/internal/base/diag"
)

func index(name string, members ...string) Index {
	x := Index{Name: name}
	for _, member := range members {
		var tuple []Cell
		for text := range strings.SplitSeq(member, ">") {
			tuple = append(tuple, cell(text))
		}
		x.Members = append(x.Members, tuple)
	}
	return x
}

func cell(text string) Cell {
	if v, err := strconv.ParseFloat(text, 64); err == nil {
		return Cell{Number: v, IsNumber: true}
	}
	return Cell{Text: text}
}

var (
	towns  = index("TOWN", "Orléans", "Malmö", "Šibenik")
	goods  = index("GOOD", "tea", "rice")
	demand = Request{Name: "demand", Timed: true}
	rent   = Request{Name: "rent", Indices: []Index{towns}}
	need   = Request{Name: "need", Indices: []Index{towns}, Timed: true}
	tolls  = Request{Name: "freight", Indices: []Index{towns, goods}}
	sales  = Request{Name: "sales", Indices: []Index{towns, goods}, Timed: true}
)

// dense lists a parameter's values with the periods running fastest, and "_" for those left out.
func dense(p *Parameter, req Request) string {
	size := max(p.Periods, 1)
	for _, x := range req.Indices {
		size *= len(x.Members)
	}
	values := slices.Repeat([]string{"_"}, size)
	for _, e := range p.Entries {
		at := 0
		for i, m := range e.Members {
			at = at*len(req.Indices[i].Members) + m
		}
		values[at*max(p.Periods, 1)+max(e.Period, 1)-1] = e.Value.String()
	}
	return strings.Join(values, " ")
}

const demands = "1250.5 980 1410.25 1120 875.5 1630 2040 1785.75 1330 990 1105 1540.5 " +
	"1310 1025.25 1490 1180 910 1705.5 2125 1860 1395.75 1040 1160 1615"

func TestSavedFiles(t *testing.T) {
	for _, c := range []struct {
		req                Request
		want, first, files string
	}{
		{demand, demands, "2026-01", "demand semicolons semicolons-grouped tabs bom-crlf titled titled-padded trailing-blanks thousands " +
			"upper-case newest-first date-iso-month date-month-name date-month-slash date-month-end date-dotted no-header " +
			"year-by-month named-column text-column"},
		{demand, demands, "2026-Q1", "date-quarter"},
		{demand, demands, "2022-Q1", "year-by-quarter"},
		{demand, demands, "2028-02-18", "date-leap-days"},
		{demand, demands, "2001", "years"},
		{demand, demands, "1", "counted"},
		{demand, demands, "lot Z", "other-labels"},
		{demand, demands, "", "values-only header-only"},
		{rent, "2 3.5 7", "", "rent rent-other-headers rent-upper-case rent-windows-1252"},
		{rent, "2 _ 7", "", "rent-short"},
		{need, "11 14 9 20 6 8 15 5 30 22 17 26", "2027-01", "need need-long need-member-columns need-member-rows need-utf16be need-utf16le"},
		{tolls, "0.5 1.25 4 2.5 9 6", "", "freight freight-blank-corner freight-pairs freight-transposed"},
		{sales, "12 24 3 35 29 1 26 18 37 12 40 35 36 14 2 43 26 7 41 42 7 34 28 32", "2027-01",
			"sales sales-good-columns sales-period-columns sales-shuffled"},
	} {
		for name := range strings.FieldsSeq(c.files) {
			paths, _ := filepath.Glob("testdata/" + name + ".?sv")
			p, err := new(Files).ReadParameter(Source{Path: paths[0]}, c.req)
			if err != nil {
				t.Error(err)
				continue
			}
			if got := dense(p, c.req); got != c.want || label(p, 1) != c.first || (len(p.Warnings) > 0) != strings.HasSuffix(name, "1252") {
				t.Errorf("%s: got %s from %q, warnings %q", name, got, label(p, 1), p.Warnings)
			}
		}
	}
}

func label(p *Parameter, t int) string {
	if p.Calendar == nil {
		return ""
	}
	return p.Calendar.Label(t)
}

func TestFaultyFiles(t *testing.T) {
	for _, c := range []struct {
		req        Request
		file, want string
	}{
		{demand, "skips-a-month.csv", "2026-07 is missing"},
		{demand, "month-twice.csv", "second value for the period 2026-05"},
		{demand, "empty-cell.csv", ":17:4: the cell for the period 17 is empty"},
		{demand, "text-cell.csv", `"n/a" is not a number`},
		{demand, "two-columns.csv", `"forecast", "actual"`},
		{tolls, "freight-pair-twice.csv", "Malmö, rice"},
	} {
		_, err := new(Files).ReadParameter(Source{Path: "testdata/" + c.file}, c.req)
		if e, ok := errors.AsType[*diag.Error](err); !ok || e.Source == "" || !strings.Contains(e.Error(), c.want) {
			t.Errorf("%s: got %v, want %s", c.file, err, c.want)
		}
	}
	if _, err := new(Files).ReadSet(Source{Path: "testdata/absent.csv"}); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("a missing file: got %v", err)
	}
}

func TestSavedSets(t *testing.T) {
	for file, want := range map[string]Index{
		"towns.csv":              towns,
		"towns-windows-1252.csv": towns,
		"towns-repeated.csv":     index("", "Šibenik", "Orléans", "Malmö"),
	} {
		set, err := new(Files).ReadSet(Source{Path: "testdata/" + file, Columns: []string{"town"}})
		if err != nil || !reflect.DeepEqual(set.Members, want.Members) {
			t.Errorf("%s: got %v, %v", file, set, err)
		}
	}
}

func publicFile(t testing.TB, name string) string {
	dir := os.Getenv("SHADOWLP_DATA")
	if dir == "" {
		t.Skip("SHADOWLP_DATA does not name a folder of public data")
	}
	return filepath.Join(dir, "series", name)
}

func stretch(first, last string) *Stretch { return &Stretch{cell(first), cell(last)} }

func TestPublicSeries(t *testing.T) {
	regions, nodes := index("R", "0", "1", "2", "3"), index("NODE", "0", "1", "2", "3", "4")
	for _, c := range []struct {
		src           Source
		req           Request
		entries       int
		opening, last string
	}{
		{Source{Path: "monthly-car-sales.csv"}, demand, 108, "6550 8728", "1968-12"},
		{Source{Path: "nile.csv", Columns: []string{"volume"}}, demand, 100, "1120 1160", "1970"},
		{Source{Path: "entsoe2019.csv", Rows: stretch("1", "2016")}, demand, 2016, "28.32 10.07", "2019-03-25 23:00"},
		{Source{Path: "opsd_germany_daily.csv", Columns: []string{"consumption"}}, demand, 4383, "1069.184", "2017-12-31"},
		{Source{Path: "brazil-hydrothermal/hist_1.csv", Rows: stretch("1932", "1955")}, demand, 288, "5285.8 8062.89", "1955-12"},
		{Source{Path: "brazil-hydrothermal/demand.csv"}, Request{Indices: []Index{regions}, Timed: true}, 48, "45515 46611", "11"},
		{Source{Path: "brazil-hydrothermal/exchange.csv"}, Request{Indices: []Index{nodes, nodes}}, 25, "0 7379 1000 0 4000 5625", ""},
		{Source{Path: "brazil-hydrothermal/deficit.csv", Columns: []string{"OBJ"}}, Request{Indices: []Index{regions}}, 4, "1142.8 2465.4", ""},
		{Source{Path: "brazil-hydrothermal/thermal_0.csv", Columns: []string{"UB"}}, Request{Indices: []Index{regions}}, 4, "657 1350", ""},
	} {
		c.src.Path = publicFile(t, c.src.Path)
		p, err := new(Files).ReadParameter(c.src, c.req)
		if err != nil {
			t.Error(err)
		} else if got := dense(p, c.req); len(p.Entries) != c.entries || !strings.HasPrefix(got, c.opening) || label(p, p.Periods) != c.last {
			t.Errorf("%s: got %d entries up to %q: %.40s", c.src.Path, len(p.Entries), label(p, p.Periods), got)
		}
	}
}

func BenchmarkYearOfHours(b *testing.B) {
	src := Source{Path: publicFile(b, "entsoe2019.csv"), Rows: stretch("1", "2016")}
	for b.Loop() {
		if _, err := new(Files).ReadParameter(src, demand); err != nil {
			b.Fatal(err)
		}
	}
}

func TestAColumnThatServesTwoParametersIsNamed(t *testing.T) {
	path := filepath.Join(t.TempDir(), "plant.csv")
	if err := os.WriteFile(path, []byte("month,demand\n2027-01,70\n2027-02,75\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	for name, test := range map[string]struct {
		second  string
		columns []string
		warns   bool
	}{
		"its own is missing": {"cost", nil, true},
		"it is meant":        {"cost", []string{"demand"}, false},
		"read again":         {"demand", nil, false},
	} {
		var files Files
		if _, err := files.ReadParameter(Source{Path: path}, demand); err != nil {
			t.Fatal(err)
		}
		p, err := files.ReadParameter(Source{Path: path, Columns: test.columns}, Request{Name: test.second, Timed: true})
		if err != nil || strings.Contains(strings.Join(p.Warnings, ""), "both demand and cost") != test.warns {
			t.Errorf("%s: got %+v and %v", name, p, err)
		}
	}
}

package report

import (
	"bytes"
	"math"
	"math/rand/v2"
	"os"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
)

func reopened(t *testing.T, limits sheetLimits, s sheet) *excelize.File {
	t.Helper()
	var saved bytes.Buffer
	if err := limits.write(&saved, t.TempDir(), []sheet{s}); err != nil {
		t.Fatal(err)
	}
	book, err := excelize.OpenReader(&saved)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { book.Close() })
	return book
}

func TestASheetPastTheLimitsGoesOnInOthers(t *testing.T) {
	r := Result{&result.Result{Periods: []string{"Jan", "Feb", "Mar"}, Skipped: 4}}
	book := reopened(t, sheetLimits{rows: 3, columns: 4}, r.byPeriod("plan", Lines{
		{Member: problem.Single("x"), Values: []float64{1, 2, 3}}, {Member: problem.Single("y"), Values: []float64{4, 5, 6}}, {Member: problem.Single("z"), Once: true, Values: []float64{7}},
	}))
	got := map[string][][]string{}
	for _, name := range book.GetSheetList() {
		got[name], _ = book.GetRows(name)
		if panes, err := book.GetPanes(name); err != nil || !panes.Freeze || panes.TopLeftCell != "C2" {
			t.Errorf("%s is frozen as %+v, %v; want at C2", name, panes, err)
		}
	}
	want := map[string][][]string{
		"plan":   {{"t", "period", "x", "y"}, {"5", "Jan", "1", "4"}, {"6", "Feb", "2", "5"}},
		"plan 2": {{"t", "period", "x", "y"}, {"7", "Mar", "3", "6"}},
		"plan 3": {{"t", "period", "z"}, {"5", "Jan", "7"}, {"6", "Feb", "7"}},
		"plan 4": {{"t", "period", "z"}, {"7", "Mar", "7"}},
	}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestCellsKeepTheirKind(t *testing.T) {
	texts := []string{"=1+1", "007", "1e5", "-x", " padded ", "<b>&", "_x0041_", "two\nlines"}
	lines := Lines{{Member: problem.Single("third"), Once: true, Values: []float64{1.0 / 3}, Tied: []bool{true}}}
	for _, text := range texts {
		lines = append(lines, Line{Member: problem.Single(text), Once: true, Values: []float64{-2}})
	}
	lines = append(lines, Line{Member: problem.Single(strings.Repeat("long", 10_000)), Once: true, Values: []float64{0}})
	book := reopened(t, excelLimits, listOf("plan", lines))
	rows, err := book.GetRows("plan", excelize.Options{RawCellValue: true})
	if err != nil || !slices.Equal(rows[1], []string{"third", "0.333333333333333"}) || len(rows[len(rows)-1][0]) != excelize.TotalCellChars {
		t.Fatalf("read %.40q, %v", rows, err)
	}
	for k, text := range texts {
		cell, _ := excelize.CoordinatesToCellName(1, k+3)
		if kind, _ := book.GetCellType("plan", cell); kind != excelize.CellTypeInlineString || rows[k+2][0] != text {
			t.Errorf("%q became %q, of type %v", text, rows[k+2][0], kind)
		}
	}
	for cell, isTied := range map[string]bool{"B2": true, "B3": false} {
		kind, _ := book.GetCellType("plan", cell)
		id, _ := book.GetCellStyle("plan", cell)
		if style, err := book.GetStyle(id); err != nil || kind != excelize.CellTypeUnset || (style.Font != nil && style.Font.Italic) != isTied {
			t.Errorf("%s has type %v and style %+v, %v; want a number, in italics only if tied", cell, kind, style, err)
		}
	}
}

func TestBoundsInAWorkbookStillHold(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	var exact []float64
	var bounds [][]Atom
	for range 2000 {
		x := random.NormFloat64() * math.Pow10(random.IntN(50)-25)
		exact, bounds = append(exact, x), append(bounds, []Atom{numberAtom(sheetBound(x, -1)), numberAtom(sheetBound(x, 1))})
	}
	book := reopened(t, excelLimits, sheet{name: "bounds", header: []string{"lower", "upper"}, rows: slices.Values(bounds)})
	rows, err := book.GetRows("bounds", excelize.Options{RawCellValue: true})
	if err != nil {
		t.Fatal(err)
	}
	for k, x := range exact {
		lower, _ := strconv.ParseFloat(rows[k+1][0], 64)
		upper, _ := strconv.ParseFloat(rows[k+1][1], 64)
		if lower > x || upper < x || upper-lower > 1e-13*math.Abs(x) {
			t.Fatalf("%v is saved as between %v and %v", x, lower, upper)
		}
	}
}

func TestNumbersInAWorkbookAreRounded(t *testing.T) {
	for x, want := range map[float64]string{
		2.9999999999999996: "3", -129.99999999999997: "-130", 2.0 / 3: "0.666666666666667", 0.1 + 0.7: "0.8", math.Copysign(0, -1): "0",
	} {
		book := reopened(t, excelLimits, listOf("plan", Lines{{Member: problem.Single("x"), Once: true, Values: []float64{x}}}))
		if got, err := book.GetCellValue("plan", "B2", excelize.Options{RawCellValue: true}); err != nil || got != want {
			t.Errorf("%v is saved as %s, %v; want %s", x, got, err, want)
		}
	}
}

func TestALargeSheetPassesThroughTheScratchFolder(t *testing.T) {
	scratch, row := t.TempDir(), []Atom{textAtom(""), textAtom(strings.Repeat("long", 5000))}
	var held []os.DirEntry
	large := sheet{name: "plan", header: []string{"name", "value"}, keys: 1, rows: func(yield func([]Atom) bool) {
		for size := 0; size <= excelize.StreamChunkSize && yield(row); {
			size += len(row[1].Text)
		}
		held, _ = os.ReadDir(scratch)
	}}
	if err := excelLimits.write(new(bytes.Buffer), scratch, []sheet{large}); err != nil || len(held) != 1 {
		t.Errorf("got %v, and the folder held %v", err, held)
	}
}

package table

import (
	"errors"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/shadowlp/shadowlp/internal/base/diag"
)

func checkPlaced(t *testing.T, err error, path string) {
	if e, ok := errors.AsType[*diag.Error](err); err != nil && (!ok || !strings.HasPrefix(e.Error(), path) || e.Hint == "") {
		t.Fatalf("an error without a place or a hint: %v", err)
	}
}

// checkAnyFile wants either a placed error or values inside the request's indices.
func checkAnyFile(t *testing.T, data []byte, req Request) {
	src := Source{Path: "file"}
	var g *grid
	err := diag.Try(func() { g = readGrid(src, data) })
	checkPlaced(t, err, src.Path)
	if err != nil {
		return
	}
	checkPlaced(t, diag.Try(func() { g.readSet(src) }), src.Path)
	var p *Parameter
	err = diag.Try(func() { p = g.readParameter(src, req) })
	checkPlaced(t, err, src.Path)
	if err != nil {
		return
	}
	for _, e := range p.Entries {
		if math.IsNaN(e.Value.Number) || e.Period > p.Periods || (e.Period > 0) != req.Timed || len(e.Members) != len(req.Indices) {
			t.Fatalf("got the entry %+v of %d periods", e, p.Periods)
		}
	}
}

func FuzzText(f *testing.F) {
	for k, c := range layoutCases {
		f.Add([]byte(strings.ReplaceAll(c.text, "/ ", "\n")), uint8(k))
	}
	f.Add([]byte("sep=;\nPlan\n\nDatum;Menge\n31.01.26;\"1.250,5\"\n28.02.26;(980)\nSumme;270,5\n"), uint8(0))
	f.Fuzz(func(t *testing.T, data []byte, k uint8) {
		checkAnyFile(t, data, layoutCases[int(k)%len(layoutCases)].req)
	})
}

// FuzzSheet varies the XML of a sheet, since a change to the packed bytes only fails the checksum.
func FuzzSheet(f *testing.F) {
	f.Add(`<sheetData><row r="1"><c r="A1" t="inlineStr"><is><t>site</t></is></c><c r="B1" s="1"><v>46023</v></c><c r="C1" s="1"><v>46054</v></c></row>`+
		`<row r="2"><c r="A2" t="str"><v>a</v></c><c r="B2"><f>1+1</f><v>2</v></c></row></sheetData><mergeCells><mergeCell ref="B2:C2"/></mergeCells>`, uint8(25))
	b := newBook(f)
	_, err := b.file.NewStyle(&excelize.Style{NumFmt: 14})
	empty := b.must(err).edited("<sheetData></sheetData>", "<sheetData/>")
	f.Fuzz(func(t *testing.T, xml string, k uint8) {
		checkAnyFile(t, book{TB: t}.replaced(empty, "<sheetData/>", xml), layoutCases[int(k)%len(layoutCases)].req)
	})
}

// FuzzLists reads a text as a saved plan, and as a file of scenarios.
func FuzzLists(f *testing.F) {
	f.Add([]byte("t,period,\"make[a,b]\",stock,mode\n1,2026-01,5,1.5,on\n2,2026-02,6,0,'=off\n3,2026-03,7,2,on\n"), "make[a,b]")
	f.Add([]byte("Scenario;Discount;cost[a] ($);mode;note\nbase;0,95;1.250,5;on;as now\nhigh;1/1.05;;On.;\n"), "mode")
	dated := readGrid(Source{}, []byte("month,x\n2026-01,1\n2026-02,2\n")).readParameter(Source{}, Request{Name: "x", Timed: true})
	path := filepath.Join(f.TempDir(), "file")
	f.Fuzz(func(t *testing.T, data []byte, name string) {
		if err := os.WriteFile(path, data, 0o600); err != nil {
			t.Fatal(err)
		}
		scenarios, err := ReadScenarios(path, []string{"discount", "cost", "mode"})
		checkPlaced(t, err, path)
		if err == nil && slices.ContainsFunc(scenarios.Cells, func(row []Cell) bool { return len(row) != len(scenarios.Headers) }) {
			t.Fatalf("got %+v", scenarios)
		}
		plan, err := ReadPlan(path, 2, dated.Calendar)
		checkPlaced(t, err, path)
		if err != nil {
			return
		}
		if plan.Last() > 0 {
			checkPlaced(t, diag.Try(func() { plan.Value(name, plan.Last(), len(data)%2 == 0) }), path)
		}
	})
}

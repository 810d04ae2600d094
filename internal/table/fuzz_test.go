package table

import (
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/shadowlp/shadowlp/internal/diag"
)

// checkAnyFile wants either a placed error or finite values inside the request's indices.
func checkAnyFile(t *testing.T, data []byte, req Request) {
	checkError := func(err error) {
		if e, ok := errors.AsType[*diag.Error](err); err != nil && (!ok || !strings.HasPrefix(e.Error(), "file") || e.Hint == "") {
			t.Fatalf("an error without a place or a hint: %v", err)
		}
	}
	src := Source{Path: "file"}
	g, err := readGrid(src, data)
	if checkError(err); err != nil {
		return
	}
	_, err = g.readSet(src)
	checkError(err)
	p, err := g.readParameter(src, req)
	if checkError(err); err != nil {
		return
	}
	for _, e := range p.Entries {
		if math.IsNaN(e.Value.Number-e.Value.Number) || e.Period > p.Periods || (e.Period > 0) != req.Timed || len(e.Members) != len(req.Indices) {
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
	f.Fuzz(func(t *testing.T, xml string, k uint8) {
		b := newBook(t)
		_, err := b.file.NewStyle(&excelize.Style{NumFmt: 14})
		checkAnyFile(t, b.must(err).edited("<sheetData/>", xml, "<sheetData></sheetData>", xml), layoutCases[int(k)%len(layoutCases)].req)
	})
}

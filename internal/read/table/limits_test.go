package table

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestSmallFilesThatSpanMuch(t *testing.T) {
	const refused = `error b.xlsx: sheet "Sheet1": the sheet spans more than`
	plain := sheetOf(t, "t,v/ 1,5/ 2,7")
	var farAndEmpty strings.Builder
	for row := 4; row < 20_000; row++ {
		fmt.Fprintf(&farAndEmpty, `<row r="%d"><c r="XFD%[1]d" s="0"/></row>`, row)
	}
	const lastRow = `<row r="1048576"><c r="A1048576"><v>3</v></c></row></sheetData>`
	checkBooks(t, Source{}, []bookCase{
		{"empty cells far out", plain.edited("</sheetData>", farAndEmpty.String()+"</sheetData>"), overTime(), "5 7 from 1."},
		{"a huge merge", plain.edited("</sheetData>", lastRow+`<mergeCells><mergeCell ref="C1:XFD1048576"/></mergeCells>`), overTime(), refused},
		{"a row past the last", plain.edited("</sheetData>", `<row r="9999999999"><c><v>1</v></c></row></sheetData>`), overTime(),
			`error b.xlsx: sheet "Sheet1": this workbook is damaged: a cell lies outside`},
		{"short rows", []byte("t" + strings.Repeat(",v", 10_000) + strings.Repeat("\n1,2", 10_000)), overTime(), "error b.xlsx: the table has 10000 rows and 10001 columns"},
	})
}

func TestWaysToStoreACell(t *testing.T) {
	plain := sheetOf(t, "site,v/ 111,5/ b,7")
	checkBooks(t, Source{}, []bookCase{
		{"in runs", plain.edited(`><v>111</v>`, ` t="inlineStr"><is><r><t></t></r><r><t>a</t></r><rPh><t>ei</t></rPh></is>`), over(letters), "5 7 from ."},
		{"escaped", plain.edited(`><v>111</v>`, ` t="inlineStr"><is><t>a_x000D_</t></is>`), over(letters), "5 7 from ."},
		{"without places", plain.edited(`><v>111<`, ` t="str"><v>a<`, ` r="2"`, "", ` r="B2"`, "", ` r="A3"`, ""), over(letters), "5 7 from ."},
	})
}

func TestAWorkbookIsReadOnce(t *testing.T) {
	path := filepath.Join(t.TempDir(), "b.xlsx")
	b := sheetOf(t, "t,v,w/ 1,5,6").typed("Other", "t,v/ 1,7")
	b.must(os.WriteFile(path, b.bytes(), 0o600))
	var files Files
	for k, src := range []Source{{Columns: []string{"v"}}, {Columns: []string{"w"}}, {Sheet: "Other"}} {
		src.Path = path
		if p, err := files.ReadParameter(src, overTime()); err != nil || p.Entries[0].Value.Number != float64(5+k) {
			t.Errorf("%+v: got %+v, %v", src, p, err)
		}
		b.must(os.RemoveAll(path))
	}
}

func TestWarningsAreFew(t *testing.T) {
	text := []byte("mode\n")
	for k := range 3 * mostWarnings {
		text = fmt.Appendf(text, "way%d\nWay%[1]d\n", k)
	}
	path := filepath.Join(t.TempDir(), "cases.csv")
	if err := os.WriteFile(path, text, 0o600); err != nil {
		t.Fatal(err)
	}
	if read, err := ReadScenarios(path, []string{"mode"}); err != nil || len(read.Warnings) != mostWarnings+1 || !strings.Contains(read.Warnings[mostWarnings], "left out") {
		t.Errorf("got %.200v, %v", fmt.Sprint(read), err)
	}
}

func TestAPlanMayHaveARowOfUnits(t *testing.T) {
	path := filepath.Join(t.TempDir(), "plan.csv")
	if err := os.WriteFile(path, []byte("t,period,make\n-,,kg\n1,1,5\n2,2,7\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	plan, err := ReadPlan(path, 2, nil)
	if err != nil {
		t.Fatal(err)
	}
	if cell, has := plan.Value("make", 2, false); !has || cell.Number != 7 {
		t.Errorf("got %v, %v", cell, has)
	}
}

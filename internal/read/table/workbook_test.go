package table

import (
	"archive/zip"
	"bytes"
	"io"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"
)

// A book builds a workbook for a test.
type book struct {
	testing.TB
	file *excelize.File
}

func newBook(t testing.TB) book { return book{t, excelize.NewFile()} }

func (b book) must(err error) book {
	b.Helper()
	if err != nil {
		b.Fatal(err)
	}
	return b
}

// typed enters a table as a spreadsheet takes it from the keyboard: 'text, =formula, dates and numbers.
func (b book) typed(sheet, text string) book {
	_, err := b.file.NewSheet(sheet)
	b.must(err)
	for i, line := range strings.Split(text, "/ ") {
		for j, typed := range strings.Split(line, ",") {
			name := cellName(cellAt(i, j))
			number, notNumber := strconv.ParseFloat(typed, 64)
			month, notMonth := time.Parse("2006-01", typed)
			day, notDay := time.Parse(time.DateOnly, typed)
			switch {
			case typed == "":
			case typed[0] == '=':
				b.must(b.file.SetCellFormula(sheet, name, typed[1:]))
			case notNumber == nil:
				b.must(b.file.SetCellValue(sheet, name, number))
			case notMonth == nil:
				b.must(b.file.SetCellValue(sheet, name, month))
			case notDay == nil:
				b.must(b.file.SetCellValue(sheet, name, day))
			default:
				b.must(b.file.SetCellStr(sheet, name, strings.ReplaceAll(strings.TrimPrefix(typed, "'"), ";", ",")))
			}
		}
	}
	return b
}

func sheetOf(t testing.TB, text string) book { return newBook(t).typed("Sheet1", text) }

// shown gives a block of cells a format: a code, or the number of one that is built in.
func (b book) shown(from, to, code string) book {
	style := &excelize.Style{CustomNumFmt: &code}
	if id, err := strconv.Atoi(code); err == nil && id > 0 {
		style = &excelize.Style{NumFmt: id}
	}
	id, err := b.file.NewStyle(style)
	return b.must(err).must(b.file.SetCellStyle("Sheet1", from, to, id))
}

func (b book) merged(from, to string) book { return b.must(b.file.MergeCell("Sheet1", from, to)) }

func (b book) bytes() []byte {
	buffer, err := b.file.WriteToBuffer()
	b.must(err)
	return buffer.Bytes()
}

// edited saves the workbook with some of its XML replaced, for what excelize does not write.
func (b book) edited(oldAndNew ...string) []byte { return b.replaced(b.bytes(), oldAndNew...) }

func (b book) replaced(data []byte, oldAndNew ...string) []byte {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	b.must(err)
	var parts []string
	for _, f := range archive.File {
		r, err := f.Open()
		b.must(err)
		xml, err := io.ReadAll(r)
		b.must(err)
		parts = append(parts, f.Name, strings.NewReplacer(oldAndNew...).Replace(string(xml)))
	}
	return b.zipped(parts...)
}

func (b book) zipped(namesAndTexts ...string) []byte {
	var buffer bytes.Buffer
	archive := zip.NewWriter(&buffer)
	for i := 0; i < len(namesAndTexts); i += 2 {
		w, err := archive.CreateHeader(&zip.FileHeader{Name: namesAndTexts[i], Method: zip.Store})
		b.must(err)
		_, err = io.WriteString(w, namesAndTexts[i+1])
		b.must(err)
	}
	b.must(archive.Close())
	return buffer.Bytes()
}

// A bookCase wants the whole outcome, or its start if that is an error or ends in a warning.
type bookCase struct {
	name string
	data []byte
	req  Request
	want string
}

func checkBooks(t *testing.T, src Source, cases []bookCase) {
	t.Helper()
	src.Path = "b.xlsx"
	for _, c := range cases {
		p, err := readBytes(c.data, src, c.req)
		if got := outcome(p, err, c.req); got != c.want && (strings.HasSuffix(c.want, ".") || !strings.HasPrefix(got, c.want)) {
			t.Errorf("%s: got %s, want %s", c.name, got, c.want)
		}
	}
}

func TestDateCells(t *testing.T) {
	dated := func(a, b, code string) book { return sheetOf(t, "t,v/ "+a+",5/ "+b+",7").shown("A2", "A3", code) }
	mac := dated("44561", "44592", "14")
	mac.must(mac.file.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: new(true)}))
	checkBooks(t, Source{}, []bookCase{
		{"from 1900", dated("46023", "46054", "14").bytes(), overTime(), "5 7 from 2026-01."},
		{"from 1904", mac.bytes(), overTime(), "5 7 from 2026-01."},
		{"early in 1900", dated("1", "2", "14").bytes(), overTime(), "5 7 from 1900-01-01."},
		{"a locale", dated("46024", "46025", `[$-407]d\.\ mmmm\ yyyy;@`).bytes(), overTime(), "5 7 from 2026-01-02."},
		{"months by adding 31", dated("46054", "46085", "mmm-yy").bytes(), overTime(), "5 7 from 2026-02."},
		{"days shown as months", dated("46054", "46055", "17").bytes(), overTime(), "5 7 from 2026-02-01."},
		{"years", dated("46023", "46388", "yyyy").bytes(), overTime(), "5 7 from 2026."},
		{"hours that drift", dated("46023.99999999", "46024.04166666", "22").bytes(), overTime(), "5 7 from 2026-01-02 00:00."},
		{"a clock beside the day", sheetOf(t, "day,time,v/ 2026-01-05,0.5,5/ 2026-01-05,0.75,7").shown("B2", "B3", "20").bytes(), overTime(), "5 7 from 2026-01-05 12:00."},
		{"ISO cells", sheetOf(t, "t,v/ 111,5/ 222,7").edited(`><v>111<`, ` t="d"><v>2026-03-01T00:00:00Z<`, `><v>222<`, ` t="d"><v>2026-04-01T00:00:00Z<`), overTime(), "5 7 from 2026-03."},
		{"an amount in a date's format", sheetOf(t, "t,v/ 1,5/ 2,46023").shown("B3", "B3", "14").bytes(), overTime(),
			`error b.xlsx: sheet "Sheet1", cell B3: "2026-01-01" is not a number`},
	})
}

func TestNumberCells(t *testing.T) {
	series := func(a, b string) book { return sheetOf(t, "t,v/ 1,"+a+"/ 2,"+b) }
	cases := []bookCase{
		{"three decimals", series("1.125", "980").bytes(), overTime(), "1.125 980 from 1."},
		{"every digit", series("111", "1e-7").edited("<v>111<", "<v>0.30000000000000004<"), overTime(), "0.30000000000000004 0.0000001 from 1."},
		{"texts", series("'1250.5", "' 980 ").bytes(), overTime(), "1250.5 980 from 1."},
		{"a decimal comma beside a number", series("'1.250;5", "1.125").bytes(), overTime(), "1250.5 1.125 from 1."},
		{"a typed percentage", series("'7%", "0.5").bytes(), overTime(), "0.07 0.5 from 1."},
		{"an ambiguous text", series("'1.234", "980.5").bytes(), overTime(), `error b.xlsx: sheet "Sheet1", cell B2: "1.234" could be 1.234 or 1234`},
		{"an error", series("5", "111").edited(`><v>111<`, ` t="e"><f>1/0</f><v>#DIV/0!<`), overTime(), `error b.xlsx: sheet "Sheet1", cell B3: "#DIV/0!" is not a number`},
		{"a truth value", series("5", "111").edited(`><v>111<`, ` t="b"><v>1<`), overTime(), `error b.xlsx: sheet "Sheet1", cell B3: "TRUE" is not a number`},
		{"an empty cell", sheetOf(t, "t,v/ 1,5/ 2/ 3,6").bytes(), overTime(), `error b.xlsx: sheet "Sheet1", cell B3: the cell for the period 2 is empty`},
		{"a duplicate", sheetOf(t, "t,v/ 1,5/ 1,6").bytes(), overTime(), `error b.xlsx: sheet "Sheet1", cell B3: v has a second value for the period 1; the first is in cell B2`},
		{"codes with zeros", sheetOf(t, "code,v/ 7,5/ 12,6").shown("A2", "A3", "000").bytes(), over(Index{Members: [][]Cell{{{Text: "007"}}, {{Text: "012"}}}}), "5 6 from ."},
		{"a remark beside the table", sheetOf(t, "t,v/ 1,5,,checked/ 2,7").bytes(), overTime(), "5 7 from 1."},
	}
	for _, code := range []string{"9", "0.0%", "#,##0", `0.0 "days"`, `0\ \h`, "0.00E+00", "[Red]0;[Blue]-0", `General" MWh"`, `#,##0 [$DM-407]`, "@"} {
		cases = append(cases, bookCase{code, series("0.075", "1250.5").shown("B2", "B3", code).bytes(), overTime(), "0.075 1250.5 from 1."})
	}
	checkBooks(t, Source{}, cases)
}

func TestFormulaCells(t *testing.T) {
	const refused = `error b.xlsx: sheet "Sheet1", cell B3: the formula =B2*2 was saved without its result`
	plain, sparse := sheetOf(t, "t,v/ 1,5/ 2,111/ 3,6"), Request{Name: "v", Timed: true, Sparse: true}
	checkBooks(t, Source{}, []bookCase{
		{"a result", plain.edited(`<v>111<`, `<f>B2*2</f><v>10<`), sparse, "5 10 6 from 1."},
		{"a result of 0", plain.edited(`<v>111<`, `<f>B2*0</f><v>0<`), sparse, "5 0 6 from 1."},
		{"an empty text", plain.edited(`><v>111<`, ` t="str"><f>""</f><v><`, "Go Excelize", "Microsoft Excel"), sparse, "5 _ 6 from 1."},
		{"as openpyxl writes it", plain.edited(`<v>111<`, `<f>B2*2</f><v><`), sparse, refused},
		{"as XlsxWriter writes it", plain.edited(`<v>111<`, `<f>B2*2</f><v>0<`, "<calcPr ", `<calcPr fullCalcOnLoad="1" `), sparse, refused},
		{"as excelize writes it", sheetOf(t, "t,v/ 1,5/ 2,=B2*2").bytes(), sparse, refused},
		{"in a total", sheetOf(t, "t,v/ 1,5/ 2,7/ Total,=B2+B3").bytes(), sparse, `5 7 from 1.b.xlsx: sheet "Sheet1", cell A4: the row "Total" sums up`},
	})
}

func TestMergedCells(t *testing.T) {
	checkBooks(t, Source{}, []bookCase{
		{"a title", sheetOf(t, "Plan/ site,1,2/ a,1,2/ b,3,4").merged("A1", "C1").bytes(), overTime(letters), "1 2 3 4 from 1."},
		{"members", sheetOf(t, "site,good,v/ a,tea,1/ ,rice,2/ b,tea,3/ ,rice,4").merged("A2", "A3").merged("A4", "A5").bytes(), over(letters, goods), "1 2 3 4 from ."},
		{"years", sheetOf(t, "year,month,v/ 2026,Nov,1/ ,Dec,2/ 2027,Jan,3").merged("A2", "A3").bytes(), overTime(), "1 2 3 from 2026-11."},
		{"a header of two rows", sheetOf(t, "site,Demand/ ,2026,2027/ a,1,2/ b,3,4").merged("A1", "A2").merged("B1", "C1").bytes(), overTime(letters), "1 2 3 4 from 2026."},
		{"years above quarters", sheetOf(t, "site,2026,,2027/ ,Q3,Q4,Q1,Q2/ a,1,2,3,4/ b,5,6,7,8").merged("A1", "A2").merged("B1", "C1").merged("D1", "E1").bytes(),
			overTime(letters), "1 2 3 4 5 6 7 8 from 2026-Q3."},
		{"larger cells", sheetOf(t, "x/ 5/ / 7").merged("A2", "B3").merged("A4", "B5").bytes(), overTime(), "5 7 from ."},
		{"an amount", sheetOf(t, "site,1,2/ a,9/ b,3,4").merged("B2", "C2").bytes(), overTime(letters), `9 9 3 4 from 1.b.xlsx: sheet "Sheet1", cell C2: 9 stands in merged cells`},
	})
}

func TestChoiceOfSheet(t *testing.T) {
	b := newBook(t).typed("Old", "v/ 1").typed("Final plan", "v/ 2").typed("final_plan", "v/ 3").typed("Q1 - Übersicht", "v/ 4")
	data := b.must(b.file.SetSheetVisible("Old", false)).bytes()
	for sheet, want := range map[string]string{
		"":             "2 from .",
		"old":          "1 from .",
		"FINAL  PLAN":  "2 from .",
		"final_plan":   "3 from .",
		"q1-übersicht": "4 from .",
		"finalplan":    `error b.xlsx: sheet "finalplan" could be any of "Final plan", "final_plan"`,
		"Draft":        "error b.xlsx: there is no sheet \"Draft\"\n  hint: the sheets are \"Sheet1\", \"Old\", \"Final plan\"",
		"Sheet1":       `error b.xlsx: sheet "Sheet1": it is empty`,
	} {
		checkBooks(t, Source{Sheet: sheet}, []bookCase{{sheet, data, overTime(), want}})
	}

	data = sheetOf(t, "Read me first").typed("Moves", "state,action/ a,b").bytes()
	if _, err := readBytes(data, Source{}, overTime()); err == nil || !strings.Contains(err.Error(), `write sheet "Moves"`) {
		t.Errorf("a cover sheet: got %v", err)
	}
	if g := readGrid(Source{expected: []string{"state", "action"}}, data); g.sheet != "Moves" {
		t.Errorf("a list behind a cover sheet: got %q", g.sheet)
	}
}

func TestOtherFormatsAreNamed(t *testing.T) {
	const officeMark = "\xd0\xcf\x11\xe0"
	b := sheetOf(t, "v/ 5/ 7")
	whole := b.bytes()
	locked, err := excelize.Encrypt(whole, &excelize.Options{Password: "secret"})
	b.must(err)
	var huge bytes.Buffer
	archive := zip.NewWriter(&huge)
	for _, name := range []string{"[Content_Types].xml", "xl/workbook.xml"} {
		_, err = archive.CreateRaw(&zip.FileHeader{Name: name, UncompressedSize64: mostUnpacked/2 + 1})
		b.must(err)
	}
	b.must(archive.Close())
	var cases []bookCase
	for want, data := range map[string][]byte{
		"this workbook is protected by a password": locked,
		"this is in the old .xls format":           []byte(officeMark + "\xa1\xb1\x1a\xe1"),
		"this workbook is cut short":               whole[:len(whole)/2],
		`sheet "Sheet1": this workbook is damaged`: b.edited(`<row r="3"`, `<row <r="3"`),
		"this workbook unpacks to more than":       huge.Bytes(),
		"this is an OpenDocument file":             b.zipped("mimetype", "", "content.xml", ""),
		"this is a binary .xlsb":                   b.zipped("xl/workbook.bin", ""),
		"this is a zip archive":                    b.zipped("demand.csv", "5"),
		"this is a web page":                       []byte("\n<HTML><table>"),
		"every visible sheet":                      newBook(t).bytes(),
	} {
		cases = append(cases, bookCase{want, data, overTime(), "error b.xlsx: " + want})
	}
	checkBooks(t, Source{}, append(cases, bookCase{"CSV", []byte("v\n5\n7"), overTime(), "5 7 from .b.xlsx: despite its name this is a text file"}))

	p, err := readBytes(whole, Source{Path: "b.csv"}, overTime())
	if got := outcome(p, err, overTime()); !strings.HasPrefix(got, "5 7 from .b.csv: despite its name this is an xlsx workbook") {
		t.Errorf("a workbook named as CSV: got %s", got)
	}
}

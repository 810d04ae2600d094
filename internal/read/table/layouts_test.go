package table

import (
	"slices"
	"strings"
	"testing"

	"github.com/shadowlp/shadowlp/internal/base/diag"
)

// readText reads a parameter from a table whose lines end in "/" and a space.
func readText(text string, req Request) (*Parameter, error) {
	return readBytes([]byte(strings.ReplaceAll(text, "/ ", "\n")), Source{Path: "table.csv"}, req)
}

func readBytes(data []byte, src Source, req Request) (_ *Parameter, err error) {
	defer diag.Catch(&err)
	return readGrid(src, data).readParameter(src, req), nil
}

var (
	letters = index("SITE", "a", "b")
	ages    = index("AGE", "1", "2", "3")
	links   = Index{Name: "LINK", Members: index("", "a>b", "b>a", "b>c").Members, Columns: []string{"from", "to"}}
)

func over(indices ...Index) Request { return Request{Name: "v", Indices: indices} }

func overTime(indices ...Index) Request { return Request{Name: "v", Indices: indices, Timed: true} }

var layoutCases = []struct {
	name, text  string
	req         Request
	want, first string
}{
	{"values alone", "5/ 7/ 6", overTime(), "5 7 6", ""},
	{"a header alone", "units/ 5/ 7/ 6", overTime(), "5 7 6", ""},
	{"counts without a header", "1,5/ 2,7/ 3,6", overTime(), "5 7 6", "1"},
	{"years without a header", "2027,7/ 2026,5/ 2028,6", overTime(), "5 7 6", "2026"},
	{"dates without a header", "2026-01-05,5/ 2026-01-12,7/ 2026-01-19,6", overTime(), "5 7 6", "2026-01-05"},
	{"the periods last", "units,month/ 5,2026-01/ 7,2026-02", overTime(), "5 7", "2026-01"},
	{"year and month apart", "year,month,units/ 2026,12,5/ 2027,1,7", overTime(), "5 7", "2026-12"},
	{"years by quarters", "year,Q1,Q2,Q3,Q4/ 2026,1,2,3,4/ 2027,5,6,,", overTime(), "1 2 3 4 5 6", "2026-Q1"},
	{"quarters by years", "quarter,2026,2027/ Q1,1,5/ Q2,2,6/ Q3,3,7/ Q4,4,8", overTime(), "1 2 3 4 5 6 7 8", "2026-Q1"},
	{"years by numbered months", "year,1,2,3,4,5,6,7,8,9,10,11,12/ 2026,9,8,7,6,5,4,3,2,1,9,8,7", overTime(), "9 8 7 6 5 4 3 2 1 9 8 7", "2026-01"},
	{"one row across", "month,2026-01,2026-02,2026-03/ v,5,7,6", overTime(), "5 7 6", "2026-01"},
	{"one row across, unnamed", "2026-01,2026-02,2026-03/ 5,7,6", overTime(), "5 7 6", "2026-01"},
	{"one of several rows across", ",2026-01,2026-02/ price,1,2/ v,5,7", overTime(), "5 7", "2026-01"},
	{"the first of several rows across", ",2026,2027/ V (t),5,7/ price,1,2/ cost,3,4", overTime(), "5 7", "2026"},
	{"years above months", ",2026,,2027/ ,Nov,Dec,Jan/ v,5,7,6", overTime(), "5 7 6", "2026-11"},
	{"no limit", "t,v/ 1,inf/ 2,5/ 3,-Infinity/ 4,∞", overTime(), "+Inf 5 -Inf +Inf", "1"},
	{"no limit at first", "Inf/ inf/ 5", overTime(), "+Inf +Inf 5", ""},
	{"row numbers beside counts", ",fy,v/ 0,2026,5/ 1,2027,7", overTime(), "5 7", "2026"},
	{"years without a name", ",v/ 2027,7/ 2026,5", overTime(), "5 7", "2026"},
	{"workdays", "date,v/ 2027-01-08,5/ 2027-01-11,7/ 2027-01-12,6", overTime(), "5 7 6", "2027-01-08"},
	{"last workdays", "date,v/ 2027-01-29,5/ 2027-02-26,7/ 2027-03-31,6", overTime(), "5 7 6", "2027-01"},
	{"quarters that come round", "quarter,units/ 1,5/ 2,7/ 3,6/ 4,8/ 1,9", overTime(), "5 7 6 8 9", ""},
	{"year and season", "year,season,v/ 2026,dry,5/ 2027,wet,7/ 2027,dry,6", overTime(), "5 7 6", "2026 dry"},
	{"hour and day", "hour,day,v/ 1,1,5/ 1,2,6/ 2,1,7/ 2,2,8", overTime(), "5 7 6 8", "1 1"},
	{"date and shift", "date,shift,v/ 2026-01-05,early,5/ 2026-01-05,late,7/ 2026-01-06,early,6", overTime(), "5 7 6", "2026-01-05 early"},

	{"a row a member", "site,cost/ B,7/ a,5", over(letters), "5 7", ""},
	{"a row a member, no header", "b,7/ a,5", over(letters), "5 7", ""},
	{"a row a numbered member", "age,cost/ 3,1/ 1,2/ 2,3", over(ages), "2 3 1", ""},
	{"numbered members, no header", "1,20/ 2,30/ 3,10", over(ages), "20 30 10", ""},
	{"a column named like it", "site,cost,v/ a,1,5/ b,2,7", over(letters), "5 7", ""},
	{"a column a member", "b,a/ 7,5", over(letters), "5 7", ""},
	{"computed members", "level,v/ 0.3,7/ 0.1,5", over(index("LEVEL", "0.1", "0.30000000000000004")), "5 7", ""},
	{"tuples by their columns", "to,from,toll/ b,a,1/ a,b,2/ c,b,3", over(links), "1 2 3", ""},
	{"tuples as a matrix", ",a,b,c/ a,,1,/ b,2,,3", over(links), "1 2 3", ""},

	{"a column a member, over time", "t,b,a/ 1,3,1/ 2,4,2", overTime(letters), "1 2 3 4", "1"},
	{"a column a member, no periods", "b,a/ 3,1/ 4,2", overTime(letters), "1 2 3 4", ""},
	{"a column a numbered member", "month,1,2,3/ 2026-01,1,3,5/ 2026-02,2,4,6", overTime(ages), "1 2 3 4 5 6", "2026-01"},
	{"a column a count", "site,1,2/ a,1,2/ b,3,4", overTime(letters), "1 2 3 4", "1"},
	{"a column a year", ",2026,2027/ a,1,2/ b,3,4", overTime(letters), "1 2 3 4", "2026"},
	{"a column a month's name", "site,Jan,Feb/ a,1,2/ b,3,4", overTime(letters), "1 2 3 4", "Jan"},
	{"years above quarters", "site,2026,,2027/ ,Q3,Q4,Q1/ a,1,2,3/ b,4,5,6", overTime(letters), "1 2 3 4 5 6", "2026-Q3"},
	{"a column a label", "site,dry,wet/ a,10,20/ b,30,40", overTime(letters), "10 20 30 40", "dry"},
	{"a numbered member by counts", "age,1,2/ 1,9,8/ 2,7,6/ 3,5,4", overTime(ages), "9 8 7 6 5 4", "1"},
	{"a row a member and period", "t,site,x/ 2,a,2/ 1,a,1/ 1,b,3/ 2,b,4", overTime(letters), "1 2 3 4", "1"},
	{"the same, no header", "a,2026-01,1/ a,2026-02,2/ b,2026-01,3/ b,2026-02,4", overTime(letters), "1 2 3 4", "2026-01"},
	{"a row a member and year", "site,year,Q1,Q2,Q3,Q4/ a,2026,1,2,3,4/ b,2026,5,6,7,8", overTime(letters), "1 2 3 4 5 6 7 8", "2026-Q1"},
	{"groups beside a plain column", ",Plan,,Actual,,/ month,w,x,w,x,v/ 2026-01,9,9,9,9,5/ 2026-02,9,9,9,9,7", overTime(), "5 7", "2026-01"},
	{"a share beside the values", "month,v,,w/ ,kg,share,EUR/ 2026-01,5,0.4,9/ 2026-02,7,0.6,9", overTime(), "5 7", "2026-01"},
	{"a pivot", ",v,v/ site,a,b/ t,,/ 1,1,3/ 2,2,4", overTime(letters), "1 2 3 4", "1"},
	{"a pivot of two quantities", ",w,w,v,v/ t,1,2,1,2/ site,,,,/ a,9,9,1,2/ b,9,9,3,4", overTime(letters), "1 2 3 4", "1"},
	{"a pivot with its groups named once", "site,a,,b,/ ,w,v,w,v/ t,,,,/ 1,9,1,9,3/ 2,9,2,9,4", overTime(letters), "1 2 3 4", "1"},
	{"a pivot with its index reset", "month,w,w,v,v/ ,a,b,a,b/ 2026-01,9,9,1,3/ 2026-02,9,9,2,4", overTime(letters), "1 2 3 4", "2026-01"},
	{"a pivot by year and month", "year,2026,2027,2027/ month,12,1,2/ site,,,/ a,1,2,3/ b,4,5,6", overTime(letters), "1 2 3 4 5 6", "2026-12"},
	{"a pivot by two sets", "site,a,a,b,b/ good,tea,rice,tea,rice/ t,,,,/ 1,1,3,5,7/ 2,2,4,6,8", overTime(letters, goods), "1 2 3 4 5 6 7 8", "1"},
	{"a row a member, year and season", "site,year,season,x/ a,2026,wet,1/ b,2026,wet,4/ a,2026,dry,2/ b,2026,dry,5/ a,2027,wet,3/ b,2027,wet,6",
		overTime(letters), "1 2 3 4 5 6", "2026 wet"},

	{"a matrix", ",tea,rice/ a,1,2/ b,3,4", over(letters, goods), "1 2 3 4", ""},
	{"a matrix that fits only turned", ",a,b/ tea,1,3/ rice,2,4", over(letters, goods), "1 2 3 4", ""},
	{"a square matrix", ",b,a/ a,2,1/ b,4,3", over(letters, letters), "1 2 3 4", ""},
	{"a numbered square matrix", ",1,2,3/ 1,9,8,7/ 2,6,5,4/ 3,3,2,1", over(ages, ages), "9 8 7 6 5 4 3 2 1", ""},
	{"a numbered matrix with a corner", "from\\to,1,2,3/ 1,9,8,7/ 2,6,5,4/ 3,3,2,1", over(ages, ages), "9 8 7 6 5 4 3 2 1", ""},
	{"a row a pair", "good,site,x/ tea,a,1/ rice,b,4", over(letters, goods), "1 _ _ 4", ""},
	{"a row a pair of one set", "from,to,x/ a,b,2/ b,a,3", over(letters, letters), "_ 2 3 _", ""},
	{"a row a pair, no header", "a,tea,1/ b,rice,4", over(letters, goods), "1 _ _ 4", ""},

	{"a row an entry", "age,good,site,x/ 1,tea,a,7/ 3,rice,b,9", over(letters, goods, ages), "7 _ _ _ _ _ _ _ _ _ _ 9", ""},
	{"the last set across", "site,good,1,2,3/ a,tea,7,8,9/ b,rice,4,5,6", over(letters, goods, ages), "7 8 9 _ _ _ _ _ _ 4 5 6", ""},
	{"the last set across, over time", "t,site,tea,rice/ 1,a,1,3/ 2,a,2,4/ 1,b,5,7/ 2,b,6,8", overTime(letters, goods), "1 2 3 4 5 6 7 8", "1"},
	{"the periods across", "site,good,2026,2027/ a,tea,1,2/ a,rice,3,4/ b,tea,5,6/ b,rice,7,8", overTime(letters, goods), "1 2 3 4 5 6 7 8", "2026"},
	{"tuples, the periods across", "from,to,1,2/ a,b,1,2/ b,a,3,4/ b,c,5,6", overTime(links), "1 2 3 4 5 6", "1"},
}

func TestLayoutsInTextsAndWorkbooks(t *testing.T) {
	for _, c := range layoutCases {
		for format, data := range map[string][]byte{
			"csv":  []byte(strings.ReplaceAll(c.text, "/ ", "\n")),
			"xlsx": newBook(t).typed("Sheet1", c.text).bytes(),
		} {
			p, err := readBytes(data, Source{Path: "table." + format}, c.req)
			if err != nil {
				t.Errorf("%s: %v", c.name, err)
			} else if got := dense(p, c.req); got != c.want || label(p, 1) != c.first || len(p.Warnings) > 0 {
				t.Errorf("%s, %s: got %s from %q, warnings %q", c.name, format, got, label(p, 1), p.Warnings)
			}
		}
	}
}

// outcome is a parameter's values, first label and warnings, or the error.
func outcome(p *Parameter, err error, req Request) string {
	if err != nil {
		return "error " + err.Error()
	}
	return dense(p, req) + " from " + label(p, 1) + "." + strings.Join(p.Warnings, "\n")
}

func TestDoubtsAreNamed(t *testing.T) {
	for _, c := range []struct {
		text string
		req  Request
		want string
	}{
		{"year,Q1,Q2,Q3,Q4/ 2026,,2,3,4", overTime(), "2 3 4 from 2026-Q2.table.csv:2: 2026 Q1 has no value"},
		{"month,x/ 2026-01,5/ 2026-02,7/ Total,12", overTime(), `5 7 from 2026-01.table.csv:4: the row "Total" sums up`},
		{"month,x/ 2026-01,5/ 2026-02,7/ #REF!,#REF!", overTime(), `error table.csv:4:1: "#REF!" is not a period`},
		{"month,base,plan/ 2026-01,5,#REF!/ 2026-02,7,#REF!", overTime(), `could be in any of "base", "plan"`},
		{"year,Nov,Dec,Jan/ 2026,1,2,3", overTime(), "error table.csv:2:1: the months run past December"},
		{"site,2026-01,2026-02", overTime(letters), "the table has no rows of data"},
		{"site,x/ a,1/ c,2", over(letters), `1 _ from .table.csv:3: the values for "c" are skipped`},
		{"t,a,c/ 1,5,6/ 2,7,8", overTime(letters), `the numbers under "c" are skipped`},
		{",2026-01,2026-02/ price,1,2/ cost,5,7", overTime(), `could be in any of the rows "price", "cost"`},

		{",v/ 0,5/ 2,7/ 1,6", overTime(), "5 7 6 from .table.csv:3: the row number 2 follows 0"},
		{"Unnamed: 0,x/ 0,5/ 1,7/ 3,6", overTime(), "5 7 6 from .table.csv:4: the row number 3 follows 1"},
		{",rank,v/ 2,1,7/ 1,2,5/ 3,3,6", over(ages), `5 7 6 from .table.csv:1: the members of AGE are taken from the row numbers, not from "rank"`},
		{"v,w,/ 5,9,0/ 7,9,2/ 6,9,1", overTime(), "5 7 6 from .table.csv:3: the row number 2 follows 0"},
		{"month/ 10/ 11", overTime(), `"month" is taken for the values of v`},
		{"Jan\t5/ Feb\t6\t7/ Mar\t8\t9", overTime(), "this row has 3 cells"},
		{"v\tw/ 1\t5\t/ 2\t7\t", overTime(), `1 2 from .table.csv:2: this is read as a value under "v"`},
		{"0/ 5/ 7", overTime(), "0 5 7 from .table.csv:1: this row is read as data"},
		{"v/ / 5/ 7", overTime(), "error table.csv:2:1: this row is empty"},
		{"v,w/ ,/ 5,9/ 7,4", overTime(), "error table.csv:2:1: this row is empty"},
		{`""/ 5/ 7`, overTime(), "error table.csv:1:1: this row is empty"},
		{`v/ 5/ 7/ ""`, overTime(), "error table.csv:4:1: this row is empty"},
		{"Sales/ / 5/ 7", overTime(), "5 7 from .table.csv:2: this row is empty and is skipped"},
		{"site,12,1,2/ a,1,2,3/ b,4,5,6", overTime(letters), "1 2 3 4 5 6 from Dec.table.csv:1: 1 follows 12"},
		{"quarter,v/ 3,5/ 4,7/ 1,6/ 2,8", overTime(), "5 7 6 8 from 3.table.csv:4: 1 follows 4"},
		{"t,v/ 3,5/ 4,7/ 1,6/ 2,8", overTime(), "6 8 5 7 from 1."},
		{"year,month,v/ 2026,11,5/ 2026,12,7/ 2026,1,6", overTime(), "error table.csv:4:1: the months run past December"},
		{"quarter,2026,2027/ Q4,1,5/ Q1,2,6/ Q2,3,7/ Q3,4,8", overTime(), "the quarters run past December"},
		{"date,v/ 2027-01-01,5/ 2027-01-04,7/ 2027-01-06,6", overTime(), "the period 2027-01-05 is missing"},
		{"date,v/ 2027-01-02,5/ 2027-01-04,7/ 2027-01-05,6", overTime(), "the period 2027-01-03 is missing"},
		{"year,half,v/ 2026,1,5/ 2027,1,7/ 2027,2,6", overTime(), "the period 2026 2 is missing"},
		{"year,site,v/ 2026,a,5/ 2026,b,7/ 2027,a,6/ 2027,b,8", overTime(), "a second value for the period 2026"},
		{"site,a,a,b,b/ ,w,x,w,x/ t,,,,/ 1,1,2,3,4", overTime(letters), `could be under any of "w", "x"`},
		{"month,a,b/ 2026-01,1,3/ 2026-02,2,4/ All,3,7", overTime(letters), `the row "All" sums up`},
		{`t;v/ 1; 1.200 € / 2; -   € / 3; 900 € `, overTime(), `1200 0 900 from 1.table.csv:3: "-   €" is taken as 0`},
		{"t,v/ 1,5/ 2,-", overTime(), `"-" is not a number`},
		{"month,v/ Jan,1,200/ Feb,1,300", overTime(), "this row has 3 cells"},
		{"w\tv/ 1\t9\t5/ 2\t9\t7", overTime(), "5 7 from 1.table.csv:1: the header is one cell short"},
		{"w v/ 5 110/ 9 120", overTime(), `5110 9120 from .table.csv:2: "5 110" is read as one number`},
		{"1 110/ 2 120/ 3 130", overTime(), `110 120 130 from 1.table.csv:2: "2 120" is read as 2 cells`},
	} {
		p, err := readText(c.text, c.req)
		if got := outcome(p, err, c.req); !strings.Contains(got, c.want) {
			t.Errorf("%s: got %s, want %s", c.text, got, c.want)
		}
	}
}

func TestASheetsLastValueIsMissing(t *testing.T) {
	data := sheetOf(t, "v/ 5/ 7").edited("</sheetData>", `<row r="4"><c r="A4" t="inlineStr"/></row></sheetData>`)
	p, err := readBytes(data, Source{Path: "table.xlsx"}, overTime())
	if got := outcome(p, err, overTime()); !strings.Contains(got, "cell A4: this row is empty") {
		t.Errorf("got %s", got)
	}
}

func TestSpacesSeparateCellsOrBelongToThem(t *testing.T) {
	for _, c := range []struct {
		text string
		req  Request
		want string
	}{
		{`"season" "v"/ "1" "deep winter" 5/ "2" "spring" 7`, overTime(), "5 7 from 1."},
		{`"v"/ "Nov" 5,5/ "Dec" 7`, overTime(), "5.5 7 from Nov."},
		{`"a","b"/ "1",1,3/ "2",2,4`, overTime(letters), "1 2 3 4 from 1."},
		{`Sales/ / "v","w"/ "1",5,/ "2",7,`, overTime(), "5 7 from 1."},
		{`"v";"w";/ "1";5;;/ "2";7;9;`, overTime(), "5 7 from 1."},
		{`"t","v"/ "1",5,/ "2",7,`, overTime(), "5 7 from 1."},
		{`"v" "w"  / "1" 5 9  / "2" 7 9`, overTime(), "5 7 from 1."},
		{"t    v/ 1  110/ 2  120", overTime(), "110 120 from 1."},
		{"# t v/ 1.0e+00 5.0e+00/ 2.0e+00 7.0e+00", overTime(), "5 7 from 1."},
		{"b 7/ a 5", over(letters), "5 7 from ."},
		{"v/ 1 250/ 3 100/ 2 400", overTime(), "1250 3100 2400 from ."},
		{"v/ day 1/ night 2", overTime(), "day 1 night 2 from ."},
	} {
		p, err := readText(c.text, c.req)
		if got := outcome(p, err, c.req); got != c.want {
			t.Errorf("%s: got %s, want %s", c.text, got, c.want)
		}
	}
}

func TestLabelsGoOnAsTheFileDoes(t *testing.T) {
	const sixDayWeeks = "01,1/ 2027-01-02,1/ 2027-01-04,1/ 2027-01-05,1/ 2027-01-06,1/ 2027-01-07,1/ 2027-01-08,1/ 2027-01-09,1/ 2027-01-11,1"
	for _, c := range []struct {
		text         string
		period       int
		label, typed string
	}{
		{"date,v/ 2027-01-01,5/ 2027-01-04,7", 7, "2027-01-11", "11 Jan 2027"},
		{"date,v/ 2027-01-" + sixDayWeeks, 15, "2027-01-18", "2027-01-18"},
		{"month,v/ Dec-49,5/ Jan-50,7", 3, "2050-02", "Feb-50"},
		{"month,v/ Dec-99,5/ Jan-00,7", 3, "2000-02", "Feb-00"},
		{"month,v/ 12,5/ 1,7", 3, "Feb", "February"},
		{"year,season,v/ 2026,dry,5/ 2027,wet,7/ 2027,dry,6", 4, "2028 wet", "4"},
	} {
		p, err := readText(c.text, overTime())
		if err != nil {
			t.Error(err)
		} else if periods := p.Calendar.Periods(c.typed); label(p, c.period) != c.label || !slices.Equal(periods, []int{c.period}) {
			t.Errorf("%s: period %d is %s, and %s names the periods %v", c.text, c.period, label(p, c.period), c.typed, periods)
		}
	}
}

func TestCalendarsBeginApart(t *testing.T) {
	for _, c := range []struct {
		a, b string
		want bool
	}{
		{"2026-01", "2026-02", true}, {"2026-01", "2026-Q1", false}, {"2026", "2026-01-01", false},
		{"2026-W02", "2026-01-05", false}, {"2026-01-01 00:00", "2026-01-01 01:00", true},
		{"Jan", "Feb", true}, {"Jan", "January", false}, {"0", "1", false}, {"1", "2026-02", false},
	} {
		a, errA := readText("t,v/ "+c.a+",5", overTime())
		b, errB := readText("t,v/ "+c.b+",5", overTime())
		if errA != nil || errB != nil || a.Calendar.BeginsApart(b.Calendar) != c.want {
			t.Errorf("%s and %s: want %v; errors %v, %v", c.a, c.b, c.want, errA, errB)
		}
	}
}

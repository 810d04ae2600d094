package report

import (
	"encoding/json"
	"errors"
	"strings"
	"testing"
)

func awkwardSweep() *Sweep {
	failed := FailedRow(errors.New("the stock is below 0"))
	failed.Number, failed.Scenario, failed.Set = 3, `a b,"c"`, Record{{Name: "stock", Value: Atom{Number: -1}}}
	return &Sweep{Names: []string{"stock", "value"}, Combinations: 3, Rows: []SweepRow{
		{
			Number: 1, Scenario: "=1+1", Set: Record{{Name: "stock", Value: Atom{Number: 0.1}}, {Name: "value", Value: textAtom("<script>")}},
			Status: "optimal", Value: 5, Lower: 5, Upper: 5, First: Record{{Name: "stock", Value: Atom{Number: 2}}},
		},
		{
			Number: 2, Scenario: "\x1b[2J", Status: "stopped", Reason: "time is up", Value: 7, Lower: 6, Upper: 7,
			First: Record{{Name: "stock", Value: Atom{Number: 3}}, {Name: "@do", Value: textAtom("-sell")}}, Assumptions: []string{"extendable"},
		},
		failed,
	}}
}

func TestSweepAsCSV(t *testing.T) {
	want := byteOrderMark + "scenario,stock,set value,status,value,lower,upper,first stock,'@do,note\n" +
		"'=1+1,0.1,<script>,optimal,5,5,5,2,,\n" +
		"\x1b[2J,,,stopped,7,6,7,3,'-sell,time is up; assumes extendable\n" +
		`"a b,""c""",-1,,error,,,,,,the stock is below 0` + "\n"
	var got strings.Builder
	if err := awkwardSweep().WriteCSV(&got); err != nil || got.String() != want {
		t.Errorf("got %v and\n%s\nwant\n%s", err, &got, want)
	}
}

func TestSweepAsText(t *testing.T) {
	want := `3 combinations: 1 optimal, 1 stopped, 1 error.

row  scenario  stock  set value   status  value  lower  upper  first stock
1        =1+1    0.1   <script>  optimal      5      5      5            2
2        �[2J      -          -  stopped      7      6      7            3
3     a b,"c"     -1          -    error      -      -      -            -
… and 1 more first decision; --out and --json give them all.

Row 2: time is up; assumes extendable.
Row 3: the stock is below 0.
`
	var got strings.Builder
	if err := awkwardSweep().WriteText(&got, 80); err != nil || got.String() != want {
		t.Errorf("got %v and\n%s\nwant\n%s", err, &got, want)
	}
}

func TestSweepSurvivesJSON(t *testing.T) {
	var first, second strings.Builder
	var read Sweep
	if err := errors.Join(awkwardSweep().WriteJSON(&first), json.Unmarshal([]byte(first.String()), &read), read.WriteJSON(&second)); err != nil {
		t.Fatal(err)
	}
	if first.String() != second.String() || !strings.Contains(second.String(), `"value":null,"lower":null,"upper":null,"first":{}`) {
		t.Errorf("wrote\n%sand, having read that,\n%s", &first, &second)
	}
}

package sweep

import (
	"fmt"
	"strconv"
	"strings"
	"testing"
)

func TestListsOfValues(t *testing.T) {
	for list, want := range map[string]string{
		"1,2,5":                      "1 | 2 | 5",
		" 1 , +2.50 ,1e3":            "1 | 2.5 | 1000",
		"0.1..0.3:0.1":               "0.1 | 0.2 | 0.3",
		"0..1:0.3":                   "0 | 0.3 | 0.6 | 0.9",
		"1..-1:-1,7..8,4..4":         "1 | 0 | -1 | 7 | 8 | 4",
		"1/1.05,max(1,2)":            "1/1.05 | max(1,2)",
		`[1, 2],["a]": 3]`:           `[1, 2] | ["a]": 3]`,
		`low,"a,b",'1..2',O'Brien,x`: `low | "a,b" | '1..2' | O'Brien | x`,
		`<script>,=1+1,<"a">`:        `"<script>" | "=1+1" | '<"a">'`,
	} {
		axis, err := ParseAxis("x", list)
		var sources []string
		for _, value := range axis.Values {
			sources = append(sources, value.Source)
		}
		if got := strings.Join(sources, " | "); err != nil || got != want {
			t.Errorf("%s gives %s, %v; want %s", list, got, err, want)
		}
	}
}

func TestRangesDoNotDrift(t *testing.T) {
	axis, err := ParseAxis("x", "0..9.999:0.001")
	if err != nil || len(axis.Values) != 10_000 {
		t.Fatalf("got %d values, %v", len(axis.Values), err)
	}
	for k, value := range axis.Values {
		if typed, _ := strconv.ParseFloat(fmt.Sprintf("%d.%03d", k/1000, k%1000), 64); value.Shown.Number != typed {
			t.Fatalf("value %d is %v, not %v", k, value.Shown.Number, typed)
		}
	}
}

func TestMistakesInLists(t *testing.T) {
	for list, want := range map[string]string{
		"1,,2":        "a value is missing",
		"1,":          "a value is missing",
		"1,000":       "000 looks like the end of a number",
		"1..":         "cannot read the range",
		"..5":         "cannot read the range",
		"1...5":       "cannot read the range",
		"0:0.1:1":     "cannot read the range",
		"0..1:x":      "cannot read the range",
		"0..1:0":      "cannot go by 0",
		"5..1":        "lead away from 1",
		"0.5..0.9":    "the first step of 1 passes 0.9",
		"0..1e6":      "more than 1000000 values",
		"0..1:1e-999": "more than 1000000 values",
		"0..1e999":    "too large a number",
	} {
		if _, err := ParseAxis("x", list); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gives %v, want %s", list, err, want)
		}
	}
}

package cli_test

import (
	"encoding/csv"
	"encoding/json"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/shadowlp/shadowlp/internal/report"
)

// savedResult is what the sheets are held against.
type savedResult struct {
	Kind        string
	Plan        map[string]json.RawMessage
	Prices      map[string]json.RawMessage
	BoundPrices map[string]json.RawMessage `json:"bound_prices"`
	Totals      map[string]json.RawMessage
	Policy      struct{ Rows [][]json.RawMessage }
}

func readFile(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// readSheets reads a workbook, with each row as long as its header.
func readSheets(t *testing.T, path string) (names []string, sheets map[string][][]string) {
	t.Helper()
	book, err := excelize.OpenFile(path, excelize.Options{RawCellValue: true})
	if err != nil {
		t.Fatal(err)
	}
	defer book.Close()
	sheets = map[string][][]string{}
	for _, name := range book.GetSheetList() {
		rows, err := book.GetRows(name)
		if err != nil {
			t.Fatal(err)
		}
		for _, row := range rows {
			sheets[name] = append(sheets[name], append(row, make([]string, len(rows[0])-len(row))...))
		}
	}
	return book.GetSheetList(), sheets
}

// readCSV fails at a cell that a spreadsheet would run.
func readCSV(t *testing.T, path string) [][]string {
	t.Helper()
	text, isMarked := strings.CutPrefix(readFile(t, path), "\uFEFF")
	if !isMarked {
		t.Errorf("%s has no byte order mark", path)
	}
	rows, err := csv.NewReader(strings.NewReader(text)).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	for _, row := range rows {
		for k, cell := range row {
			if row[k] = report.Unguarded(cell); strings.HasPrefix(cell, "=") {
				t.Errorf("the cell %q is a formula", cell)
			}
		}
	}
	return rows
}

// sameCell allows for the 15 digits of a workbook.
func sameCell(a, b string) bool {
	x, errA := strconv.ParseFloat(a, 64)
	y, errB := strconv.ParseFloat(b, 64)
	return a == b || errA == nil && errB == nil && math.Abs(x-y) <= 2e-14*math.Abs(x)
}

func isCell(value json.RawMessage, cell string) bool {
	var text string // stays empty for null
	if json.Unmarshal(value, &text) != nil {
		text = string(value)
	}
	return sameCell(text, cell)
}

// sheetHolds reports whether a sheet has exactly the lines of a JSON result.
func sheetHolds(rows [][]string, lines map[string]json.RawMessage) bool {
	if len(rows) == 0 {
		return len(lines) == 0
	}
	if rows[0][0] == "name" {
		return len(rows) == len(lines)+1 && !slices.ContainsFunc(rows[1:], func(row []string) bool { return !isCell(lines[row[0]], row[1]) })
	}
	for column := 2; column < len(rows[0]); column++ {
		var values []json.RawMessage
		if line := lines[rows[0][column]]; json.Unmarshal(line, &values) != nil || values == nil {
			values = slices.Repeat([]json.RawMessage{line}, len(rows)-1)
		}
		if !slices.EqualFunc(values, rows[1:], func(value json.RawMessage, row []string) bool { return isCell(value, row[column]) }) {
			return false
		}
	}
	return len(rows[0]) == len(lines)+2
}

func TestSheetsHoldWhatTheJSONDoes(t *testing.T) {
	for _, r := range sampleReports {
		t.Run(r.name, func(t *testing.T) {
			path := r.save(t, t.TempDir(), ".json", ".csv", ".xlsx")
			table := readCSV(t, path+".csv")
			names, sheets := readSheets(t, path+".xlsx")
			command, _, _ := strings.Cut(r.command, " ")
			twin := sheets[map[string]string{"solve": "plan", "compare": "plans", "sweep": "sweep"}[command]]
			if len(table) > 1 && !slices.EqualFunc(table, twin, func(a, b []string) bool { return slices.EqualFunc(a, b, sameCell) }) {
				t.Errorf("the CSV file is not among the sheets %q", names)
			}
			if command == "solve" {
				checkResultSheets(t, readFile(t, path+".json"), sheets)
			}
		})
	}
}

func checkResultSheets(t *testing.T, text string, sheets map[string][][]string) {
	t.Helper()
	var want savedResult
	if err := json.Unmarshal([]byte(text), &want); err != nil {
		t.Fatal(err)
	}
	for name, lines := range map[string]map[string]json.RawMessage{"plan": want.Plan, "prices": want.Prices, "bound prices": want.BoundPrices, "totals": want.Totals} {
		if !sheetHolds(sheets[name], lines) {
			t.Errorf("the sheet %s differs from the JSON", name)
		}
	}
	if want.Kind == "mdp" && !slices.EqualFunc(want.Policy.Rows, sheets["policy"][1:], func(values []json.RawMessage, row []string) bool {
		return slices.EqualFunc(values, slices.Delete(row, 1, 2), isCell) // the JSON has no labels
	}) {
		t.Error("the policy differs from the JSON")
	}
}

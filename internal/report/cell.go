package report

import (
	"strconv"
	"strings"
)

// formulaMarks are the characters with which a spreadsheet takes a CSV cell for a formula, and the
// apostrophe that guards against them.
const formulaMarks = "=+-@\t\r'"

// Guarded puts an apostrophe before a text that a spreadsheet would run as a formula.
func Guarded(text string) string {
	if _, err := strconv.ParseFloat(text, 64); err != nil && text != "" && strings.ContainsAny(text[:1], formulaMarks) {
		return "'" + text
	}
	return text
}

// Unguarded undoes Guarded.
func Unguarded(cell string) string {
	if text, ok := strings.CutPrefix(cell, "'"); ok && Guarded(text) == cell {
		return text
	}
	return cell
}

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
	if text != "" && strings.ContainsAny(text[:1], formulaMarks) && !isDecimal(text) {
		return "'" + text
	}
	return text
}

// isDecimal reports whether a spreadsheet reads a text as a number, which it does not for -inf or -0x1p2.
func isDecimal(text string) bool {
	_, err := strconv.ParseFloat(text, 64)
	return err == nil && strings.Trim(text, "+-.0123456789eE") == ""
}

// Unguarded undoes Guarded.
func Unguarded(cell string) string {
	if text, ok := strings.CutPrefix(cell, "'"); ok && Guarded(text) == cell {
		return text
	}
	return cell
}

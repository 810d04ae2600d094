package report_test

import (
	"testing"

	"github.com/shadowlp/shadowlp/internal/report"
)

func TestGuardedTextIsNoFormulaAndReadsBack(t *testing.T) {
	for text, want := range map[string]string{
		"": "", "make": "make", "-4.5": "-4.5", "=1+1": "'=1+1", "-1+2": "'-1+2", "@SUM(A1)": "'@SUM(A1)", "'tis": "''tis", "-inf": "'-inf",
	} {
		if cell := report.Guarded(text); cell != want || report.Unguarded(cell) != text {
			t.Errorf("%q is written as %q and read as %q, want %q", text, cell, report.Unguarded(cell), want)
		}
	}
}

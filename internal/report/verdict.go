package report

import (
	"fmt"
	"io"
	"strings"

	"github.com/shadowlp/shadowlp/internal/base/diag"
	"github.com/shadowlp/shadowlp/internal/model/result"
)

// WriteVerdict says what has been confirmed of a stored result, and what has not been checked.
func WriteVerdict(w io.Writer, v *result.Verdict) error {
	claim := fmt.Sprintf("the optimum lies between %s and %s", boundFigure(v.Lower, -1), boundFigure(v.Upper, 1))
	if v.Status == result.Infeasible || v.Status == result.Unbounded {
		claim = "the model is " + v.Status.String()
	}
	if v.Average && v.Status != result.Infeasible {
		claim += " per period"
	}
	if v.Truncation > 0 {
		claim += ", over " + diag.Count(v.Truncation, "period")
	}
	if v.Extendable {
		claim += ", if every truncation's plan can be continued"
	}
	if v.Cut {
		claim += ", if the rarest outcomes of a draw are left out"
	}
	lines := []string{"verified: " + claim}
	if v.Tolerance > 0 {
		lines = append(lines, fmt.Sprintf("optimal to --tol %g", v.Tolerance))
	}
	if len(v.Flags) > 0 {
		lines = append(lines, "with the flags: "+diag.Printable(strings.Join(v.Flags, " ")))
	}
	if v.Loose {
		lines = append(lines, "only to 1e-9: its rows and bounds hold to that share of their own terms, and not to rounding; solve again for that")
	}
	if len(v.Unchecked) > 0 {
		lines = append(lines, "not checked: "+strings.Join(v.Unchecked, "; "))
	}
	_, err := fmt.Fprintln(w, strings.Join(lines, "\n"))
	return err
}

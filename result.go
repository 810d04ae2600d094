package shadowlp

import (
	"context"
	"errors"
	"io"
	"path/filepath"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/report"
	"github.com/shadowlp/shadowlp/internal/report/reason"
)

// A Status says how a solve ended.
type Status string

// The ends of a solve.
const (
	Optimal    Status = "optimal"
	Stopped    Status = "stopped" // before the tolerance was proved
	Infeasible Status = "infeasible"
	Unbounded  Status = "unbounded"
)

// A Result is what a solve found.
type Result struct {
	Status Status
	Reason string // why it stopped, and what would help

	// Lower and Upper enclose the optimum whatever the status, and are infinite if unknown.
	// Value lies between them, or is NaN.
	Lower, Upper, Value float64

	// Under Average those are per period, and Bias is what the plan from the start comes to beyond that, in all. It is NaN if unknown.
	Bias float64

	Assumptions []string // what the bounds rest on; none if they are proved outright
	Warnings    []string

	Periods []string // a label for each reported period
	// Plan and Prices go by name, such as "make[chair]". Each has a number for each reported period,
	// or a single one if it has no t. NaN stands where there is no number.
	Plan, Prices map[string][]float64
	// BoundPrices are for raising the bound at which a variable sits. Totals has each let's discounted sum over all periods, or under Average its mean.
	BoundPrices, Totals map[string][]float64
	// Decision is the first action of a decision process, by name and as text.
	Decision map[string]string

	// ValueBy gives, for 50, 90 and 99, the first period by which a linear program's plan has incurred
	// that percentage of its discounted costs, in absolute value. It is empty if that is not known.
	ValueBy map[int]int

	// With chance, Plan and Prices are means over simulated paths, and Quantiles has their 5, 50 and 95% points.
	// Estimate is the expected value of that policy, or nil.
	Quantiles map[int]Quantiles
	Estimate  *Estimate

	full *result.Result
}

func (m *Model) resultOf(full *result.Result) *Result {
	full.Title, full.Flags = filepath.Base(m.source.path), m.source.Flags()
	r := &Result{
		Status: Status(full.Status.String()), Reason: reason.Library.Text(full.Reason), Lower: full.Lower, Upper: full.Upper, Value: full.Value,
		Assumptions: full.Assumptions(), Warnings: full.Warnings, Periods: full.Periods,
		Plan: full.Plan.Numbers(), Prices: full.Prices.Numbers(), ValueBy: full.ValueBy.Numbers(), full: full,
		BoundPrices: full.BoundPrices.Numbers(), Totals: full.Totals.Numbers(),
	}
	if full.Average {
		r.Bias = full.Bias
	}
	if full.Decision != nil {
		r.Decision = texts(full.Decision.Action)
	}
	if e := full.Chance.Estimate; e != nil {
		r.Estimate = &Estimate{e.Value, e.Error}
	}
	if full.Chance.Paths > 0 {
		r.Quantiles = map[int]Quantiles{}
		for q, percent := range result.Percents {
			r.Quantiles[percent] = Quantiles{full.Plan.Quantile(q).Numbers(), full.Prices.Quantile(q).Numbers()}
		}
	}
	return r
}

// WriteJSON writes all that the solve found, as the command's --out does. That adds a process's
// decision and policy, the evidence if there is no optimum, and the certificate for shadowlp verify.
func (r *Result) WriteJSON(w io.Writer) error {
	if r.full == nil {
		return errUnsolved
	}
	return report.Result{Result: r.full}.WriteCertified(w)
}

// WriteText writes what the command prints, in lines of some width.
func (r *Result) WriteText(w io.Writer, width int) error {
	if r.full == nil {
		return errUnsolved
	}
	return report.Result{Result: r.full}.WriteText(w, width)
}

// Save writes a whole file, or none, in the format of its ending: .json, .csv, .xlsx or .html.
func (r *Result) Save(path string) error {
	if r.full == nil {
		return errUnsolved
	}
	return report.Save(context.Background(), report.Result{Result: r.full}, path)
}

var errUnsolved = errors.New("shadowlp: the result does not come from Solve")

func texts(fields []result.Field) map[string]string {
	return lo.SliceToMap(fields, func(field result.Field) (string, string) { return field.Name, field.Value.String() })
}

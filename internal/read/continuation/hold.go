package continuation

import (
	"fmt"
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/base/diag"
)

// A file whose data grow may be held after a period. Its end must still show which rows and columns
// recur, but their numbers are free to differ, and those of the cycle that ends in that period go on.

// findHold reads --hold-after by the labels of this layout.
func (a *attempt) findHold() {
	if a.HoldAfter == "" {
		return
	}
	var err error
	if a.held, err = a.calendar().Find("--hold-after", a.HoldAfter, a.periods); err != nil {
		diag.Raise(err)
	}
	if a.held < a.Cycle {
		a.fail("hold after a later period", "--hold-after %s leaves less than one cycle of %d periods to repeat", a.HoldAfter, a.Cycle)
	}
}

// alike returns a test of whether a bound in period t can follow that of a cycle before.
func (a *attempt) alike(bounds track) func(t int) bool {
	if a.held > 0 {
		return func(int) bool { return true }
	}
	return bounds.agrees(a.Cycle, written)
}

// alikeCoefs is the same for a coefficient. Even under a hold a row may not gain terms, as a running sum does.
func (a *attempt) alikeCoefs(coefs track) func(t int) bool {
	agrees := coefs.agrees(a.Cycle, written)
	return func(t int) bool { return agrees(t) || a.held > 0 && coefs[t-1] != 0 && coefs[t-1-a.Cycle] != 0 }
}

// heldCycle lists the periods of a family's cycle that the hold repeats, and their likes in its last cycle.
func (a *attempt) heldCycle(f *family, visit func(t, like int)) {
	for t := a.held - a.Cycle + 1; a.held > 0 && t <= min(a.held, f.end); t++ {
		visit(t, t+(f.end-t)/a.Cycle*a.Cycle)
	}
}

// noteLost notes a family that the file has later, but the held cycle has not.
func (a *attempt) noteLost(f *family, name func(int) string) {
	a.heldCycle(f, func(t, like int) {
		if f.has(like) && !f.has(t) {
			a.lost = append(a.lost, name(f.at[like]))
		}
	})
}

// checkHeldRows refuses to repeat a row that has start values in place of some of its terms.
func (a *attempt) checkHeldRows(r *rowTracks) {
	a.noteLost(&r.family, a.rowName)
	a.heldCycle(&r.family, func(t, like int) {
		if r.has(t) && slices.ContainsFunc(r.terms, func(s term) bool { return !s.fixed && t+s.offset < 1 && r.coefs[s][like-1] != 0 }) {
			a.fail(fmt.Sprintf("hold after period %s or later", a.calendar().Label(a.Cycle+a.longestLag)),
				"--hold-after %s would repeat the row %q, which holds start values", a.HoldAfter, a.rowName(r.at[t]))
		}
	})
}

// judgeDiscounting decides whether costs that may also grow are discounted. Those that are constant
// tell. If none is, costs that fall are taken to be discounted.
func (a *attempt) judgeDiscounting(pairs []costPair, usual, weight float64) {
	var level, discounted int
	for _, p := range pairs {
		if p.fits(1) {
			level++
		} else if p.fits(weight) {
			discounted++
		}
	}
	d := &a.discounting
	d.isDiscounted = discounted > level
	if level+discounted == 0 {
		d.isDiscounted, d.guessedFrom = usual < 1, math.Pow(math.Abs(usual), 1/float64(a.Cycle))
	}
	d.isLevel = !d.isDiscounted
}

func (a *attempt) holdFindings() (findings []string) {
	if factor := a.discounting.guessedFrom; factor != 0 {
		taken, other := "as discounted already", "undiscounted"
		if a.discounting.isLevel {
			taken, other = "as not discounted", "discounted"
		}
		findings = append(findings, fmt.Sprintf("no cost is constant, to show whether the file discounts by %g: most change by about a factor of %.6g a period, "+
			"and are taken %s; if that is wrong, check --discount, or export them %s", a.Discount, factor, taken, other))
	}
	if len(a.lost) > 0 {
		findings = append(findings, "the held cycle has no like of "+listed(a.lost)+", so the plan has none after it; if it should, hold after a later period")
	}
	return findings
}

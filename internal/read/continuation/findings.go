package continuation

import (
	"fmt"

	"github.com/shadowlp/shadowlp/internal/base/diag"
)

// findings says how the file was continued, and then what may not be as its author meant.
func (a *attempt) findings() []string {
	label := a.calendar().Label
	summary := fmt.Sprintf("%s is continued forever, to %s. The period is %s, and runs from %s to %s. From period %s it repeats with a cycle of %d. %s",
		a.Path, a.Sense, a.source, label(1), label(a.periods), label(max(a.regularFrom, a.held-a.Cycle+1)), a.Cycle, a.discountingFinding(label(1)))
	var once, paidOnce []string
	for _, v := range a.variables {
		if !v.once {
			continue
		}
		column := a.Cols.At(v.at[1])
		once = append(once, column.Name)
		if column.Cost != 0 {
			paidOnce = append(paidOnce, column.Name)
		}
	}
	if len(once) > 0 {
		summary += " Decided once: " + listed(once) + "."
	}
	findings := append([]string{summary}, a.holdFindings()...)
	if 2*(a.regularFrom-1) > a.periods {
		findings = append(findings, fmt.Sprintf("only the periods from %s on repeat, as %q is different before; "+
			"if they hold conditions for the end of the plan, or the cycle is longer than %d, the wrong thing goes on forever", label(a.regularFrom), a.irregular, a.Cycle))
	}
	if len(a.unchecked) > 0 {
		findings = append(findings, "the start of the file leaves nothing to check "+listed(a.unchecked)+" against; export more periods to have all of the last cycle checked")
	}
	if a.discounting.roughness > written {
		findings = append(findings, fmt.Sprintf("the costs seem rounded: that of %q misses the discount by %.1g of its size; the last cycle's go on as they are written",
			a.discounting.roughest, a.discounting.roughness))
	}
	const countedOnce = " is counted once; if it sums an amount for each period, that of the periods after the file is missing"
	if len(paidOnce) > 0 {
		findings = append(findings, "the cost of "+listed(paidOnce)+countedOnce)
	}
	if a.Constant != 0 {
		findings = append(findings, "the objective's constant "+spelled(a.Constant)+countedOnce)
	}
	return findings
}

func (a *attempt) discountingFinding(first string) string {
	switch {
	case a.discounting.isDiscounted:
		return fmt.Sprintf("Its costs are discounted by %g a period already, and the value is in their money.", a.Discount)
	case a.discounting.isLevel:
		return fmt.Sprintf("Its costs are not discounted, so they now are, by %g a period from period %s.", a.Discount, first)
	}
	return "Its last cycle has no costs, and the earlier ones count as they are written."
}

func listed(names []string) string { return diag.Quoted(names, 4) }

package report

import (
	"fmt"
	"math"

	"github.com/shadowlp/shadowlp/internal/base/diag"
	"github.com/shadowlp/shadowlp/internal/model/result"
)

// StageLine is the trace's line for a stage.
func StageLine(stage result.Stage) string {
	line := fmt.Sprintf("stage %d: horizon %d", stage.Number, stage.Horizon)
	if stage.Cycle > 0 {
		line += fmt.Sprintf(", cycle %d", stage.Cycle)
	}
	line += ", " + diag.Count(stage.Pivots, "pivot")
	if !math.IsNaN(stage.Truncation) {
		line += ", truncation " + figure(stage.Truncation, valueDigits)
	}
	if !math.IsInf(stage.Lower, 0) {
		line += ", lower " + boundFigure(stage.Lower, -1)
	}
	if !math.IsInf(stage.Upper, 0) {
		line += ", upper " + boundFigure(stage.Upper, 1)
	}
	if stage.Note != "" {
		line += " (" + stage.Note + ")"
	}
	return line
}

// PivotLine is the trace's line for a pivot.
func PivotLine(pivot result.Pivot) string {
	phase, measure := "I", "infeasibility"
	if pivot.Phase == 2 {
		phase, measure = "II", "objective"
	}
	move := fmt.Sprintf("%s enters, %s leaves", pivot.Entering, pivot.Leaving)
	if pivot.Entering == pivot.Leaving {
		move = pivot.Entering + " goes to its other bound"
	}
	return fmt.Sprintf("  stage %d, phase %s: %s, %s %s",
		pivot.Stage, phase, diag.Printable(move), measure, figure(pivot.Objective, valueDigits))
}

// ProgressLine says in a few words how far a long run has come.
func ProgressLine(stage result.Stage) string {
	if math.IsInf(stage.Gap, 0) {
		return fmt.Sprintf("horizon %d, bounds still open", stage.Horizon)
	}
	return fmt.Sprintf("horizon %d, gap %.2g", stage.Horizon, stage.Gap)
}

package report

import (
	"math"
	"slices"
	"testing"

	"github.com/shadowlp/shadowlp/internal/model/problem"
)

func TestAWithdrawnBoundIsNotShownForItsStage(t *testing.T) {
	r := Result{Value: 9, Lower: Number(math.Inf(-1)), Upper: 9, history: []problem.Stage{{Lower: 7, Upper: 12, Gap: 0.5}}}
	if got, want := r.stageSection().Tables[0].Rows[0].Cells[3:6], []string{"not known", "12", "-"}; !slices.Equal(got, want) {
		t.Errorf("the stage's bounds and gap are %q, want %q", got, want)
	}
}

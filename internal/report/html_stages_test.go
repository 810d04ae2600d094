package report

import (
	"math"
	"slices"
	"testing"

	"github.com/shadowlp/shadowlp/internal/model/result"
)

func TestAWithdrawnBoundIsNotShownForItsStage(t *testing.T) {
	r := Result{&result.Result{
		Outcome: result.Outcome{Value: 9, Lower: math.Inf(-1), Upper: 9}, History: []result.Stage{{Lower: 7, Upper: 12, Gap: 0.5}},
	}}
	if got, want := r.stageSection().Tables[0].Rows[0].Cells[3:6], []string{"not known", "12", "-"}; !slices.Equal(got, want) {
		t.Errorf("the stage's bounds and gap are %q, want %q", got, want)
	}
}

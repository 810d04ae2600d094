package report

import (
	"math"
	"testing"

	"github.com/shadowlp/shadowlp/internal/base/activity"
	"github.com/shadowlp/shadowlp/internal/model/result"
)

func TestTheProgressLineTellsOfTheStageUnderWay(t *testing.T) {
	for _, c := range []struct {
		last *result.Stage
		now  activity.State
		want string
	}{
		{nil, activity.State{}, "solving"},
		{nil, activity.State{Horizon: 1, Task: activity.Pivoting, Count: 70}, "70 pivots"},
		{&result.Stage{Horizon: 8, Gap: math.Inf(1)}, activity.State{}, "horizon 8, bounds still open"},
		{&result.Stage{Horizon: 67, Gap: 0.361}, activity.State{Horizon: 310, Task: activity.Stepping, Count: 14}, "horizon 67, gap 0.36; now 310, interior step 14"},
	} {
		if got := ProgressLine(c.last, c.now); got != c.want {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}

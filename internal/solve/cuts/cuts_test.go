package cuts_test

import (
	"context"
	"testing"

	"github.com/shadowlp/shadowlp/internal/check"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/solve/cuts"
)

func TestSeparationEndsWithItsContext(t *testing.T) {
	m := &check.Mixed{Rows: []check.Row{{Terms: problem.Vector{Index: []int32{0}, Value: []float64{2}}, Lower: 3, Upper: 20}}}
	m.AddColumn(0, 10, true)
	request := cuts.Request{Program: m, X: []float64{1.5}, Own: 1}
	ctx, cancel := context.WithCancel(t.Context())
	found, effort := cuts.Separate(ctx, request)
	cancel()
	if late, lateEffort := cuts.Separate(ctx, request); len(found) != 1 || len(late) > 0 || lateEffort >= effort {
		t.Errorf("%d cuts for an effort of %v, and after the end %d for %v", len(found), effort, len(late), lateEffort)
	}
}

package shadowlp_test

import (
	"context"
	"errors"
	"strings"
	"testing"

	"github.com/shadowlp/shadowlp"
)

func TestAModelOutlivesItsStops(t *testing.T) {
	const path = "examples/production.shadow"
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := shadowlp.LoadContext(ended, path, shadowlp.LoadOptions{}); !errors.Is(err, context.Canceled) {
		t.Errorf("loading gives %v", err)
	}
	model, err := shadowlp.LoadContext(t.Context(), path, shadowlp.LoadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	if got, err := shadowlp.Solve(ended, model, shadowlp.Options{}); err != nil || got.Status != shadowlp.Stopped {
		t.Errorf("an ended context gives %+v and %v", got, err)
	}
	if got, err := shadowlp.Solve(t.Context(), model, shadowlp.Options{MaxMemory: 1000}); err != nil || !strings.Contains(got.Reason, "memory") {
		t.Errorf("too little memory gives %+v and %v", got, err)
	}
	if got, err := shadowlp.Solve(t.Context(), model, shadowlp.Options{}); err != nil || got.Status != shadowlp.Optimal {
		t.Errorf("then no limit gives %+v and %v", got, err)
	}
}

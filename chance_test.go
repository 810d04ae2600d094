package shadowlp_test

import (
	"cmp"
	"context"
	"fmt"
	"log"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/shadowlp/shadowlp"
)

// Today's draws have been seen, so the first period of the plan is today's decision.
func ExampleSolve_chance() {
	model, err := shadowlp.Load("examples/rain.shadow", shadowlp.LoadOptions{Given: map[string]string{"weather": "dry", "shower": "0"}})
	if err != nil {
		log.Fatal(err)
	}
	result, err := shadowlp.Solve(context.Background(), model, shadowlp.Options{Tolerance: 1e-8})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("keep %.0f, and next period from %.0f to %.0f\n", result.Plan["level"][0], result.Quantiles[5].Plan["level"][1], result.Quantiles[95].Plan["level"][1])
	// Output: keep 5, and next period from 5 to 11
}

func TestASavedPolicyIsSimulatedResumedAndCompared(t *testing.T) {
	model, err := shadowlp.Load("examples/rain.shadow", shadowlp.LoadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	best, cost, err := shadowlp.CostOfMeans(t.Context(), model, shadowlp.Options{Seed: 3})
	if err != nil || cost.Value < 10*cost.StandardError || best.Estimate == nil {
		t.Fatal(cost, err)
	}
	path, draws := filepath.Join(t.TempDir(), "policy.json"), filepath.Join(t.TempDir(), "draws.csv")
	file, err := os.Create(path)
	if err = cmp.Or(err, best.WriteJSON(file), file.Close(), os.WriteFile(draws, []byte("t,weather,shower\n1,wet,1\n"), 0o600)); err != nil {
		t.Fatal(err)
	}
	again, err := shadowlp.Simulate(t.Context(), model, path, shadowlp.SimulateOptions{Seed: 3})
	if err != nil || again.Lower != best.Lower || math.Abs(again.Plan["level"][5]-best.Plan["level"][5]) > 1e-6 {
		t.Errorf("%+v, %v", again, err)
	}
	if history, err := shadowlp.Simulate(t.Context(), model, path, shadowlp.SimulateOptions{Draws: draws}); err != nil || !slices.Equal(history.Plan["level"], []float64{10}) {
		t.Errorf("%+v, %v", history, err)
	}
	if closer, err := shadowlp.Solve(t.Context(), model, shadowlp.Options{Tolerance: 1e-7, Resume: path}); err != nil || closer.Lower < best.Lower || closer.Status != shadowlp.Optimal {
		t.Errorf("%+v, %v", closer, err)
	}
}

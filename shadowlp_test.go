package shadowlp_test

import (
	"bytes"
	"context"
	"fmt"
	"log"
	"maps"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/shadowlp/shadowlp"
	"github.com/shadowlp/shadowlp/internal/cli"
)

func Example() {
	model, err := shadowlp.Load("examples/production.shadow", shadowlp.LoadOptions{})
	if err != nil {
		log.Fatal(err)
	}
	result, err := shadowlp.Solve(context.Background(), model, shadowlp.Options{Periods: 6})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s, between %.2f and %.2f\n", result.Status, result.Lower, result.Upper)
	fmt.Printf("from %s, make %.0f\n", result.Periods[0], result.Plan["make"])
	// Output:
	// optimal, between 122985.36 and 122985.36
	// from 2027-01, make [130 130 130 130 130 30]
}

func TestTheCommandVerifiesWhatTheLibraryWrites(t *testing.T) {
	paths, err := filepath.Glob("examples/*.shadow")
	if err != nil || len(paths) == 0 {
		t.Fatalf("no examples: %v", err)
	}
	for _, path := range paths {
		model, err := shadowlp.Load(path, shadowlp.LoadOptions{Set: map[string]string{"discount": "0.8"}})
		if err != nil {
			t.Fatal(err)
		}
		result, err := shadowlp.Solve(t.Context(), model, shadowlp.Options{})
		if err != nil {
			t.Fatal(err)
		}
		var text, said bytes.Buffer
		saved := filepath.Join(t.TempDir(), "result.json")
		if err := result.WriteJSON(&text); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(saved, text.Bytes(), 0o600); err != nil {
			t.Fatal(err)
		}
		if exit := cli.Main([]string{"verify", path, saved}, &said, &said); exit != 0 {
			t.Errorf("%s: exit %d: %s", path, exit, &said)
		}
	}
}

func TestMistakesAreErrors(t *testing.T) {
	if _, err := shadowlp.Load("examples/production.shadow", shadowlp.LoadOptions{Set: map[string]string{"capacty": "1"}}); err == nil || !strings.Contains(err.Error(), "capacity") {
		t.Errorf("a misspelt name gives %v", err)
	}
	if _, err := shadowlp.Solve(t.Context(), nil, shadowlp.Options{}); err == nil {
		t.Error("a nil model is solved")
	}
}

// Held after period 3, the cost is 1, 2 and then 3 forever: 1 + 1 + 0.75 + 0.375 + … = 3.5.
func TestHeldModel(t *testing.T) {
	path := filepath.Join(t.TempDir(), "plan.shadow")
	if err := os.WriteFile(path, []byte("discount 0.5; param need{t} := t; var x{t} >= need[t]; minimize cost{t}: x[t];"), 0o600); err != nil {
		t.Fatal(err)
	}
	model, err := shadowlp.Load(path, shadowlp.LoadOptions{HoldAfter: "3"})
	if err != nil {
		t.Fatal(err)
	}
	r, err := shadowlp.Solve(t.Context(), model, shadowlp.Options{})
	if err != nil {
		t.Fatal(err)
	}
	if math.Abs(r.Value-3.5) > 1e-9 || !maps.Equal(r.ValueBy, map[int]int{50: 2, 90: 5, 99: 8}) {
		t.Errorf("got %v, by %v", r.Value, r.ValueBy)
	}
}

package compile

import (
	"os"
	"path/filepath"
	"slices"
	"testing"
)

// inFolder writes files to a new folder, and makes that the current one.
func inFolder(tb testing.TB, files map[string]string) {
	tb.Helper()
	tb.Chdir(tb.TempDir())
	for name, text := range files {
		if err := os.MkdirAll(filepath.Dir(name), 0o700); err != nil {
			tb.Fatal(err)
		}
		if err := os.WriteFile(name, []byte(text), 0o600); err != nil {
			tb.Fatal(err)
		}
	}
}

func TestAModelListsItsFiles(t *testing.T) {
	inFolder(t, map[string]string{
		"m/items.csv": "item,cost\na,1\nb,2\n", "need.csv": "need\n3\n4\n", "plan.csv": "t,x\n1,5\n",
		"m/model.shadow": `discount 0.9; set ITEM from "items.csv"; param cost{ITEM} from "items.csv";
			param need{t} := [1] then repeat; var x{t} >= need[t], start 0; minimize total{t}: cost["a"] * x[t-1];`,
	})
	model, err := File("m/model.shadow", Options{
		Data: []Assignment{{Name: "need", Value: "need.csv"}}, From: "2", State: []string{"plan.csv"},
	})
	if err != nil {
		t.Fatal(err)
	}
	if want := []string{"plan.csv", filepath.Join("m", "items.csv"), "need.csv"}; !slices.Equal(model.Files, want) {
		t.Errorf("got %q, want %q", model.Files, want)
	}
}

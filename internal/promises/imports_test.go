package promises

import (
	"go/build"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

const module = "github.com/shadowlp/shadowlp/"

// Data flow one way: text → tree → problem → result → report.
var (
	language = []string{"syntax", "compile", "dynamics"}
	formats  = []string{"table", "charset", "lpfile", "mdpfile", "continuation"}
	finite   = []string{"simplex", "interior", "discounted", "lu", "cholesky"}
	endless  = []string{"shadow", "closure", "bellman"}
	reports  = []string{"report", "chart", "webpage"}
	commands = []string{"cli", "solve", "compare", "sweep"}
)

func TestImportsRunOneWay(t *testing.T) {
	solvers := slices.Concat(finite, endless)
	for _, rule := range []struct {
		name             string
		packages, barred []string
	}{
		{"solvers know no language, file or report", slices.Concat(solvers, []string{"lp", "mdp"}), slices.Concat(language, formats, reports, commands)},
		{"a finite solver knows no periods", finite, slices.Concat(endless, []string{"problem", "series"})},
		{"readers know no solver or report", slices.Concat(language, formats), slices.Concat(solvers, reports, commands)},
		{"the types and the checker stand alone", []string{"problem", "series", "verify"}, slices.Concat(language, formats, solvers, reports, commands)},
		{"reports know no command", reports, commands},
	} {
		t.Run(rule.name, func(t *testing.T) {
			for _, name := range rule.packages {
				chains := map[string]string{name: name}
				followImports(t, name, chains)
				for _, barred := range rule.barred {
					if chain, reached := chains[barred]; reached {
						t.Error(chain)
					}
				}
			}
		})
	}
}

// followImports records a chain of imports to each package of the module that the named one reaches.
func followImports(t *testing.T, name string, chains map[string]string) {
	dir := filepath.Join("..", name)
	if _, err := os.Stat(dir); err != nil {
		dir = filepath.Join("../..", name)
	}
	pkg, err := build.ImportDir(dir, 0)
	must(t, err)
	for _, imported := range pkg.Imports {
		if next := path.Base(imported); strings.HasPrefix(imported, module) && chains[next] == "" {
			chains[next] = chains[name] + " imports " + next
			followImports(t, next, chains)
		}
	}
}

// Package sweep solves one model under many settings.
//
// A [Design] numbers the combinations. The row of each depends on nothing but its number, so rows
// may be solved in any order, by any thread, run or machine. A [Journal] keeps them as they finish,
// under a [Fingerprint] of all that they do depend on, and [Merge] joins the journals of shards.
package sweep

import (
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strings"

	"github.com/shadowlp/shadowlp/internal/base/diag"
	"github.com/shadowlp/shadowlp/internal/read/table"
	"github.com/shadowlp/shadowlp/internal/report"
)

// MostCombinations bounds a sweep, so that a slip in a step cannot fill the memory.
const MostCombinations = 1_000_000

// A Setting gives a name a value.
type Setting struct {
	Name  string
	Value Value
}

// A Combination is the settings of one row.
type Combination struct {
	Scenario string
	Settings []Setting
}

// Scenarios are the combinations that a file lists.
type Scenarios struct {
	Names    []string // of what some of them set
	List     []Combination
	Warnings []string
}

// ReadScenarios reads a table whose columns are among the names that can be set.
func ReadScenarios(path string, settable []string) (Scenarios, error) {
	read, err := table.ReadScenarios(path, settable)
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = &diag.Error{Pos: diag.Pos{File: path}, Msg: "cannot read the scenarios: " + pathErr.Err.Error(), Hint: "check the name and the folder"}
	}
	if err != nil {
		return Scenarios{}, err
	}
	s := Scenarios{Names: read.Headers, List: make([]Combination, len(read.Cells)), Warnings: read.Warnings}
	for i, cells := range read.Cells {
		c := &s.List[i]
		if read.Names != nil {
			c.Scenario = report.Unguarded(read.Names[i])
		}
		for k, cell := range cells {
			if cell.IsNumber {
				c.Settings = append(c.Settings, Setting{s.Names[k], numberValue(cell.Number)})
			} else if cell.Text != "" {
				c.Settings = append(c.Settings, Setting{s.Names[k], valueOf(report.Unguarded(cell.Text))})
			}
		}
	}
	return s, nil
}

// A Design is every scenario with every value of every axis. The last axis varies fastest.
type Design struct {
	scenarios []Combination // one at least
	axes      []Axis
	names     []string
	size      int
}

// NewDesign crosses the scenarios, of which there may be none, with the axes.
func NewDesign(scenarios Scenarios, axes []Axis) (*Design, error) {
	d := &Design{scenarios: scenarios.List, axes: axes, names: slices.Clone(scenarios.Names)}
	if len(d.scenarios) == 0 {
		d.scenarios = []Combination{{}}
	}
	size := float64(len(d.scenarios))
	for _, axis := range axes {
		d.names, size = append(d.names, axis.Name), size*float64(len(axis.Values))
	}
	if size > MostCombinations {
		return nil, &diag.Error{
			Msg:  fmt.Sprintf("that makes %.0f combinations, and a sweep takes at most %d", size, MostCombinations),
			Hint: "take larger steps, or sweep fewer names at once",
		}
	}
	seen, bare := map[string]bool{}, strings.NewReplacer(" ", "", `"`, "", "'", "")
	for _, name := range d.names {
		if seen[bare.Replace(name)] {
			return nil, &diag.Error{Msg: name + " is set twice", Hint: "give all its values in one --set, or in one column of --cases"}
		}
		seen[bare.Replace(name)] = true
	}
	d.size = int(size)
	return d, nil
}

// Len is the number of combinations.
func (d *Design) Len() int { return d.size }

// Names lists what is set.
func (d *Design) Names() []string { return d.names }

// At returns the combination of a row. Rows count from 1.
func (d *Design) At(row int) Combination {
	rest, swept := row-1, make([]Setting, len(d.axes))
	for k, axis := range slices.Backward(d.axes) {
		swept[k] = Setting{axis.Name, axis.Values[rest%len(axis.Values)]}
		rest /= len(axis.Values)
	}
	return Combination{d.scenarios[rest].Scenario, slices.Concat(d.scenarios[rest].Settings, swept)}
}

//go:build unix

package main

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
)

// A tableShape is a way to write a transition table of about 13 MB.
type tableShape struct {
	name, header string
	states       int
	state        func(out io.Writer, random *rand.Rand, s, states int) // writes its rows
	separator    string                                                // if given, it stands for the comma, and that for the decimal point
}

func tableRace() race {
	const header = "state,action,next,probability,cost"
	shapes := []tableShape{
		{name: "numbered", header: header, states: 28_000, state: fewDigits(func(s int) string { return fmt.Sprint(s) })},
		{name: "named", header: header, states: 14_500, state: fewDigits(func(s int) string { return fmt.Sprintf("stock %d age %d", s/100, s%100) })},
		{name: "semicolons", header: header, states: 28_000, state: fewDigits(func(s int) string { return fmt.Sprint(s) }), separator: ";"},
		{name: "all-digits", header: header, states: 12_800, state: allDigits},
		{name: "certain", header: "state,action,next,cost", states: 286_000, state: certain},
		{name: "gymnasium", header: "state,action,probability,next,reward,done", states: 19_000, state: gridWorld},
	}
	r := race{name: "table", title: "our whole check of a transition table of 13 MB, beside pandas's read_csv alone"}
	for _, shape := range shapes {
		r.heats = append(r.heats, heat{model: shape.name, sides: func(t *track) ([]side, error) {
			file := shape.name + ".csv"
			return []side{t.checkTable(file), t.readCSV(file, shape.separator)}, shape.write(filepath.Join(t.dir, file))
		}})
	}
	return r
}

func fewDigits(name func(s int) string) func(io.Writer, *rand.Rand, int, int) {
	return func(out io.Writer, random *rand.Rand, s, states int) {
		for action := range 4 {
			cost := float64(random.IntN(10_000)) / 100
			for _, chance := range []float64{0.1, 0.2, 0.3, 0.15, 0.25} {
				fmt.Fprintf(out, "%s,%d,%s,%v,%v\n", name(s), action, name(random.IntN(states)), chance, cost)
			}
		}
	}
}

func allDigits(out io.Writer, random *rand.Rand, s, states int) {
	for action := range 4 {
		left := 1.0
		for outcome := range 5 {
			chance := left
			if outcome < 4 {
				chance *= random.Float64() / 2
			}
			left -= chance
			fmt.Fprintf(out, "%d,%d,%d,%v,%v\n", s, action, random.IntN(states), chance, 10*random.NormFloat64())
		}
	}
}

// certain has a name for every two rows, which is about as many as a table can have.
func certain(out io.Writer, random *rand.Rand, s, states int) {
	for _, action := range []string{"left", "right"} {
		fmt.Fprintf(out, "s%d,%s,s%d,%d\n", s, action, random.IntN(states), random.IntN(9))
	}
}

// gridWorld has slippery moves between quoted pairs, as Python writes them.
func gridWorld(out io.Writer, random *rand.Rand, s, states int) {
	const width = 100
	steps := []int{-width, 1, width, -1}
	for k, action := range []string{"up", "right", "down", "left"} {
		for slip := range 3 {
			next, done := (s+steps[(k+slip+3)%4]+states)%states, "False"
			if random.IntN(50) == 0 {
				done = "True"
			}
			fmt.Fprintf(out, "\"(%d, %d)\",%s,%v,\"(%d, %d)\",-1.0,%s\n", s/width, s%width, action, 1.0/3, next/width, next%width, done)
		}
	}
}

// write goes a state at a time, since a child's peak memory is at least that of its parent.
func (shape tableShape) write(path string) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	out, random, respell := bufio.NewWriter(file), rand.New(rand.NewPCG(1, 2)), strings.NewReplacer()
	if shape.separator != "" {
		respell = strings.NewReplacer(",", shape.separator, ".", ",")
	}
	fmt.Fprintln(out, respell.Replace(shape.header))
	for s := range shape.states {
		var rows strings.Builder
		shape.state(&rows, random, s, shape.states)
		fmt.Fprint(out, respell.Replace(rows.String()))
	}
	return cmp.Or(out.Flush(), file.Close())
}

// checkTable times a whole run. Its value is the number of pairs of a state and an action.
func (t *track) checkTable(file string) side {
	return func(float64) (lap, error) {
		output, one, err := t.shadowlp("check", file, "--discount=0.9")
		if err != nil {
			return one, err
		}
		_, count, _ := strings.Cut(string(output), "states, with ")
		_, err = fmt.Sscan(count, &one.value)
		return one, err
	}
}

// readCSV times that call alone, but its memory is that of the whole of Python. It counts
// the pairs too, with the one that we add for the end.
func (t *track) readCSV(file, separator string) side {
	const script = `
import sys, time, pandas
separator = sys.argv[2] or ","
began = time.perf_counter()
table = pandas.read_csv(sys.argv[1], sep=separator, decimal="." if separator == "," else ",")
print(time.perf_counter() - began, table.groupby(["state", "action"]).ngroups + ("done" in table))
`
	return func(float64) (lap, error) {
		output, one, err := t.command("python", "-c", script, file, separator)
		if err != nil {
			return one, err
		}
		one.way = "read_csv"
		_, err = fmt.Sscan(string(output), &one.seconds, &one.value)
		return one, err
	}
}

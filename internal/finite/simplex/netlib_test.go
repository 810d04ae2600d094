package simplex_test

import (
	"encoding/csv"
	"flag"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/shadowlp/shadowlp/internal/finite"
	"github.com/shadowlp/shadowlp/internal/finite/simplex"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/read/lpfile"
)

var mostEntries = flag.Int("netlib-entries", 10_000, "test the Netlib problems with up to this many matrix entries")

// listing returns the records of a CSV file under SHADOWLP_DATA, without the header.
func listing(t testing.TB, folder, file string) [][]string {
	t.Helper()
	if os.Getenv("SHADOWLP_DATA") == "" {
		t.Skip("set SHADOWLP_DATA to a folder that holds the Netlib problems")
	}
	f, err := os.Open(filepath.Join(os.Getenv("SHADOWLP_DATA"), folder, file))
	if err != nil {
		t.Fatal(err)
	}
	defer f.Close()
	records, err := csv.NewReader(f).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	return records[1:]
}

func readNetlib(t testing.TB, folder, name string) *problem.Finite {
	t.Helper()
	f, _, err := lpfile.ReadFile(filepath.Join(os.Getenv("SHADOWLP_DATA"), folder, name+".mps.gz"), lpfile.Options{})
	if err != nil {
		t.Fatal(err)
	}
	f.Constant = 0 // the listed optima leave it out
	return f
}

func TestNetlibOptima(t *testing.T) {
	for _, record := range listing(t, "netlib", "optima.csv") {
		name := record[0]
		if entries, _ := strconv.Atoi(record[3]); entries > *mostEntries {
			continue
		}
		t.Run(name, func(t *testing.T) {
			want, err := strconv.ParseFloat(record[4], 64)
			if err != nil {
				t.Fatal(err)
			}
			p := readNetlib(t, "netlib", name)
			for _, method := range []finite.Method{finite.Auto, finite.Primal, finite.Barrier} {
				s := solve(t, name, p, finite.Options{Method: method})
				if s.Status != simplex.Optimal || math.Abs(s.Objective-want) > 1e-8*math.Abs(want) {
					t.Errorf("method %d: status %d and objective %.11g, want %.11g", method, s.Status, s.Objective, want)
				}
			}
		})
	}
}

func TestNetlibInfeasible(t *testing.T) {
	for _, record := range listing(t, "netlib-infeasible", "status.csv") {
		name := record[0]
		if name == "cplex2" { // feasible to within 2e-10
			continue
		}
		t.Run(name, func(t *testing.T) {
			p := readNetlib(t, "netlib-infeasible", name)
			if s := solve(t, name, p, finite.Options{}); s.Status != simplex.Infeasible {
				t.Errorf("status %d", s.Status)
			}
		})
	}
}

func BenchmarkNetlib(b *testing.B) {
	for _, record := range listing(b, "netlib", "optima.csv") {
		if name := record[0]; name != "qap15" {
			b.Run(name, func(b *testing.B) { benchmark(b, readNetlib(b, "netlib", name), finite.Options{}) })
		}
	}
}

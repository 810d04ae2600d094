//go:build unix

package cli_test

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"runtime"
	"strings"
	"syscall"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/shadowlp/shadowlp/internal/cli"
)

// times joins n copies of a text, in which # counts from 1 and @ is the number before it.
func times(n int, text string) string {
	var all strings.Builder
	for k := 1; k <= n; k++ {
		all.WriteString(strings.ReplaceAll(strings.ReplaceAll(text, "#", fmt.Sprint(k)), "@", fmt.Sprint(k-1)))
	}
	return all.String()
}

type files map[string]string

const (
	smallModel = "discount 0.9; var x{t} >= 0, start 0; minimize total{t}: x[t];\n"
	ofItems    = smallModel + `set ITEM from "items.csv"; param need{ITEM, t} from "need.csv" then repeat;`
)

func stagedMPS(n int) string {
	return "NAME\nROWS\n N cost\n" + times(n, " G r_#\n") + "COLUMNS\n" + times(n, " x_# cost 1 r_# 1\n") +
		"RHS\n" + times(n, " rhs r_# 2\n") + "BOUNDS\n" + times(n, " UP b x_# 9\n") + "ENDATA\n"
}

// growing lists inputs of any size n, each with a usual one and the arguments of check.
var growing = []struct {
	name, args string
	usual      int
	write      func(n int) files
}{
	{"set", "m.shadow", 5000, func(n int) files {
		return files{"m.shadow": smallModel + "set I := {" + times(n, `"i#",`) + "}; param c{I} := [" + times(n, `"i#": #,`) +
			"]; var y{I, t} >= 0; subject to all{t}: sum{i in I} c[i] * y[i, t] <= x[t]; subject to each{i in I, t}: y[i, t] >= 1;"}
	}},
	{"network", "m.shadow", 2000, func(n int) files {
		return files{"m.shadow": smallModel + fmt.Sprintf("set NODE := 0..%d; set ARC := {%s};", n, times(n, "(@, #), (#, @),")) +
			"var f{ARC, t} >= 0; subject to flow{n in NODE, t}: sum{(i, j) in ARC: j = n} f[i, j, t] = sum{(i, j) in ARC: i = n} f[i, j, t];"}
	}},
	{"statements", "m.shadow", 2000, func(n int) files {
		return files{"m.shadow": smallModel + times(n, "param p#{t} := #; var y#{t} >= 0; subject to c#{t}: y#[t] >= p#[t];\n")}
	}},
	{"line", "m.shadow", 4000, func(n int) files {
		return files{"m.shadow": smallModel + times(n, "var y#{t} >= 0;") + "subject to c{t}: x[t] >= 0" + times(n, " + 2 * y#[t]") + ";"}
	}},
	{"formula", "m.shadow", 4000, func(n int) files {
		return files{"m.shadow": "discount 0.9; state s in 0..3, start 0; action a in 0..1; next s := a; minimize c{t}: s" + times(n, " + #") + ";"}
	}},
	{"periods", "m.shadow", 8760, func(n int) files {
		return files{"m.shadow": smallModel + `param need{t} from "need.csv" then repeat; subject to c{t}: x[t] >= need[t];`, "need.csv": "t,need\n" + times(n, "#,#.5\n")}
	}},
	{"rows", "m.shadow", 3000, func(n int) files {
		return files{"m.shadow": ofItems, "items.csv": "item\n" + times(n, "i#\n"), "need.csv": "item,t,need\n" + times(n, "i#,1,#\ni#,2,5\n")}
	}},
	{"members across", "m.shadow", 1000, func(n int) files {
		return files{"m.shadow": ofItems, "items.csv": "item\n" + times(n, "i#\n"), "need.csv": "t" + times(n, ",i#") + times(4, "\n#"+times(n, ",5"))}
	}},
	{"periods across", "m.shadow", 1000, func(n int) files {
		return files{"m.shadow": ofItems, "items.csv": "item\na\nb\n", "need.csv": "item" + times(n, ",#") + "\na" + times(n, ",5") + "\nb" + times(n, ",#")}
	}},
	{"workbook", "m.shadow", 1000, func(n int) files {
		return files{"m.shadow": smallModel + times(5, `param p#{t} from "b.xlsx" column "p#" then repeat;`), "b.xlsx": workbookOf(n)}
	}},
	{"plan", "m.shadow --from 3 --state plan.csv", 1000, func(n int) files {
		return files{
			"m.shadow": smallModel + fmt.Sprintf("var y{1..%d, t} >= 0, start 0; subject to c{i in 1..%[1]d, t}: y[i, t] >= y[i, t-1];", n),
			"plan.csv": "t,x" + times(n, ",y[#]") + times(2, "\n#,0"+times(n, ",5")),
		}
	}},
	{"transitions", "p.csv --discount 0.9", 5000, func(n int) files {
		return files{"p.csv": "state,action,next,probability,cost\ns0,stay,s0,1,0\n" + times(n, "s#,go,s@,0.5,1\ns#,go,s#,0.5,1\n")}
	}},
	{"mps", "f.mps", 10000, func(n int) files { return files{"f.mps": stagedMPS(n)} }},
	{"lp", "f.lp", 10000, func(n int) files {
		return files{"f.lp": "min\n cost: x0" + times(n, " + x#") + "\nst\n" + times(n, " r#: x# - x@ >= 1\n") + "bounds\n" + times(n, " x# <= 1e9\n") + "end\n"}
	}},
	{"continued by names", "f.mps --discount 0.9 --cycle 1", 2000, func(n int) files { return files{"f.mps": stagedMPS(n)} }},
	{"continued by time file", "f.mps --discount 0.9 --cycle 1 --time f.tim", 2000, func(n int) files {
		return files{"f.mps": stagedMPS(n), "f.tim": "TIME\nPERIODS\n" + times(n, " x_# r_# T#\n") + "ENDATA\n"}
	}},
	{"continued and wide", "f.lp --discount 0.9 --cycle 1", 500, func(n int) files {
		each := func(text string) (all string) {
			for t := range 6 {
				all += times(n, strings.ReplaceAll(text, "T", fmt.Sprint(t+1)))
			}
			return all
		}
		return files{"f.lp": "min\n cost:" + each(" + x(i#,T)") + "\nst\n" + each(" r(i#,T): x(i#,T) >= #\n") + "end\n"}
	}},
}

func workbookOf(rows int) string {
	book := excelize.NewFile()
	err := book.SetSheetRow("Sheet1", "A1", &[]string{"t", "p1", "p2", "p3", "p4", "p5"})
	for t := 1; t <= rows && err == nil; t++ {
		err = book.SetSheetRow("Sheet1", fmt.Sprint("A", t+1), &[]int{t, t % 2, t % 3, t % 4, t % 5, t % 6})
	}
	var packed bytes.Buffer
	if err != nil || book.Write(&packed) != nil {
		return ""
	}
	return packed.String()
}

// BenchmarkReading reports the processor time to read and compile ten times the usual size, and
// its ratio to that for the usual size: about 10 if it grows in proportion, and 100 if by the square.
func BenchmarkReading(b *testing.B) {
	for _, input := range growing {
		b.Run(input.name, func(b *testing.B) {
			b.Chdir(b.TempDir())
			var usual, large float64
			for b.Loop() {
				usual += secondsToCheck(b, input.write(input.usual), input.args)
				large += secondsToCheck(b, input.write(10*input.usual), input.args)
			}
			b.ReportMetric(1e9*large/float64(b.N), "ns/op")
			b.ReportMetric(large/usual, "ratio")
		})
	}
}

func secondsToCheck(b *testing.B, written files, args string) float64 {
	for name, text := range written {
		if err := os.WriteFile(name, []byte(text), 0o600); err != nil {
			b.Fatal(err)
		}
	}
	used := func() float64 {
		var usage syscall.Rusage
		if err := syscall.Getrusage(syscall.RUSAGE_SELF, &usage); err != nil {
			b.Fatal(err)
		}
		return float64(usage.Utime.Nano()+usage.Stime.Nano()) / 1e9
	}
	runtime.GC()
	var stderr strings.Builder
	before := used()
	if cli.Main(strings.Fields("check "+args), io.Discard, &stderr) != 0 {
		b.Fatalf("%.300s", stderr.String())
	}
	return used() - before
}

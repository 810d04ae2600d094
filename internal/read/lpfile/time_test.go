package lpfile

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// In this core the row a reads x, b reads x and y, and c reads y and z.
const timedCore = "NAME plan|ROWS| N cost| G a| N note| G b| G c|COLUMNS| x a 1 b 1| y b 1 c 1| z c 1|ENDATA"

const explicitHead = "TIME|PERIODS EXPLICIT| one| two|"

func readTimeLines(t *testing.T, file string) (*core, error) {
	c, err := readMPS("f.cor", strings.ReplaceAll(timedCore, "|", "\n"), Options{})
	if err != nil {
		t.Fatal(err)
	}
	return c, c.readTime("f.tim", strings.ReplaceAll(file, "|", "\n"))
}

var acceptedTime = []reading{
	{"implicit", "TIME plan|PERIODS LP| x a one| y b two|", "[one two] [1 2 2] [1 2 2]", ""},
	{"from the objective", "NAME|periods| x cost 9| z c 1|", "[9 1] [1 1 2] [1 1 2]", ""},
	{"a period without rows", "TIME|PERIODS| x cost one| y a two|", "[1 2 2] [2 2 2]", ""},
	{"from a later N row", "TIME|PERIODS| x a one| y note two $ remark|", "[1 2 2] [1 2 2]", ""},
	{"fixed form", "TIME|PERIODS|    x         a                        all year|", "[all year] [1 1 1] [1 1 1]", ""},
	{"another name", "TIME other|PERIODS| x a one|", "[one]", "other"},
	{"explicit", explicitHead + "COLUMNS| z one| x one| y two|ROWS| cost two| c two| b two| a one|", "[one two] [1 2 1] [1 2 2]", ""},
}

func TestAcceptedTime(t *testing.T) {
	for _, r := range acceptedTime {
		c, err := readTimeLines(t, r.file+"ENDATA")
		if err != nil {
			t.Errorf("%s: %v", r.name, err)
			continue
		}
		got, warnings := fmt.Sprint(*c.periods), strings.Join(c.warnings, "\n")
		if !strings.Contains(got, r.want) || !strings.Contains(warnings, r.warning) || (warnings == "") != (r.warning == "") {
			t.Errorf("%s: got %s and the warnings %q, want %s", r.name, got, warnings, r.want)
		}
	}
}

func TestRefusedTime(t *testing.T) {
	for file, want := range map[string]string{
		"PERIODS| x a one":                            `:2:1: the file ends without ENDATA`,
		"PERIODS|ENDATA":                              `:2:1: the file names no period`,
		"PERIODS| a x one|":                           `:2:2: the core has no column "a"`,
		"PERIODS| x q one|":                           `:2:4: the core has no row "q"`,
		"PERIODS| y a one|":                           `:2:2: the column "x" lies ahead of the first period`,
		"PERIODS| x b one|":                           `:2:4: the row "a" lies ahead of the first period`,
		"PERIODS| x a one| z b two| y c three|":       `:4:2: the column "y" comes before the start of the period "two"`,
		"PERIODS| x a one| y b one|":                  `:3:6: the period "one" comes twice`,
		"PERIODS| x a one| y c two|ENDATA":            `:2:4: the row "b" of the period "one" uses the column "y" of the later period "two"`,
		"PERIODS| x a one|ROWS|":                      `:3:1: ROWS belongs to the explicit form`,
		explicitHead + "ROWS| a three|":               `:6:4: unknown period "three"`,
		explicitHead + "ROWS| a one| a two|":          `:7:2: the row "a" is given a period twice`,
		explicitHead + "COLUMNS| x one| z two|ENDATA": `:8:1: the column "y" has no period`,
		"STOCH plan|INDEP DISCRETE|":                  `: this file makes the model stochastic`,
	} {
		_, err := readTimeLines(t, file)
		checkPlaced(t, err, "f.tim"+want)
	}
}

func TestStochasticFileIsNotPassedOver(t *testing.T) {
	stem := filepath.Join(t.TempDir(), "plan")
	for ending, text := range map[string]string{".cor": timedCore, ".tim": acceptedTime[0].file + "ENDATA", ".sto": "STOCH"} {
		if err := os.WriteFile(stem+ending, []byte(strings.ReplaceAll(text, "|", "\n")), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	_, _, _, err := ReadWithTime(stem+".cor", stem+".tim", Options{})
	checkPlaced(t, err, stem+".sto: this file makes the model stochastic")
	if _, warnings, err := ReadFile(stem+".cor", Options{}); err != nil || len(warnings) != 1 || !strings.Contains(warnings[0], "plan.sto is ignored") {
		t.Errorf("the core alone: got %q, %v", warnings, err)
	}
}

func TestPublicTimeFiles(t *testing.T) {
	for name, want := range map[string]int{"fxm-4": 4, "pltexpa-7": 7, "sgpf5y-6": 6, "stocfor3": 7, "wati-10": 10, "app0110R": 3, "KandW3R": 3} {
		stem := filepath.Join(dataDir(t), "smps", name)
		_, periods, _, err := ReadWithTime(stem+".cor", stem+".tim", Options{})
		if err != nil || len(periods.Names) != want || slices.Max(periods.Row) != want {
			t.Errorf("%s: got %v, %v", name, periods, err)
		}
	}
}

// FuzzReadTime checks that any text is either refused at a place or gives everything a period.
func FuzzReadTime(f *testing.F) {
	for _, c := range acceptedTime {
		f.Add(c.file + "ENDATA")
	}
	f.Fuzz(func(t *testing.T, file string) {
		c, err := readTimeLines(t, file)
		if err != nil {
			checkPlaced(t, err, "f.tim")
			return
		}
		if all := slices.Concat(c.periods.Column, c.periods.Row); slices.Min(all) < 1 || slices.Max(all) > len(c.periods.Names) {
			t.Errorf("got %v", c.periods)
		}
	})
}

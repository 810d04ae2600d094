package sweep

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// designOf takes names and lists in turn.
func designOf(t *testing.T, scenarios Scenarios, sets ...string) *Design {
	t.Helper()
	var axes []Axis
	for k := 0; k < len(sets); k += 2 {
		axis, err := ParseAxis(sets[k], sets[k+1])
		if err != nil {
			t.Fatal(err)
		}
		axes = append(axes, axis)
	}
	d, err := NewDesign(scenarios, axes)
	if err != nil {
		t.Fatal(err)
	}
	return d
}

func spell(combinations ...Combination) string {
	var texts []string
	for _, c := range combinations {
		text := c.Scenario + ":"
		for _, s := range c.Settings {
			text += " " + s.Name + "=" + s.Value.Source
		}
		texts = append(texts, text)
	}
	return strings.Join(texts, "; ")
}

func TestLastAxisVariesFastest(t *testing.T) {
	d, row := designOf(t, Scenarios{List: []Combination{{Scenario: "dry"}, {Scenario: "wet"}}}, "a", "1..3", "b", "1..4"), 0
	for _, scenario := range []string{"dry", "wet"} {
		for a := 1; a <= 3; a++ {
			for b := 1; b <= 4; b++ {
				row++
				if got, want := spell(d.At(row)), fmt.Sprintf("%s: a=%d b=%d", scenario, a, b); got != want {
					t.Errorf("row %d is %s, want %s", row, got, want)
				}
			}
		}
	}
	if d.Len() != row {
		t.Errorf("%d rows, want %d", d.Len(), row)
	}
}

func TestCheckBlamesOnlyWhatIsCommon(t *testing.T) {
	d := designOf(t, Scenarios{}, "a", "1..100", "b", "1..100")
	for name, test := range map[string]struct {
		load   func(Combination) error
		common bool
	}{
		"always the same":       {func(Combination) error { return errors.New("no") }, true},
		"each for its own sake": {func(c Combination) error { return errors.New(spell(c)) }, false},
		"all but one value of the last axis": {func(c Combination) error {
			if c.Settings[1].Value.Source == "38" {
				return nil
			}
			return errors.New("no")
		}, false},
	} {
		if err := d.Check(test.load); (err != nil) != test.common {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestScenariosAsPeopleSaveThem(t *testing.T) {
	for text, want := range map[string]string{
		"scenario,cap,discount\nbase,,\nlow,1250.5,0.9\n":                             "base:; low: cap=1250.5 discount=0.9",
		"\ufeffPlan 2027\r\n\r\nName;Cap (t);Discount\r\nlow;1.250,5;90%\r\nbase\r\n": "low: cap=1250.5 discount=0.9; base:",
		"cap\tnote\n1\tfirst\n2\t\n":                                                  ": cap=1; : cap=2",
		",scenario,cap\n0,007,1\n1,2026,2\n":                                          "007: cap=1; 2026: cap=2",
		"case,\"cap[a,b]\",discount\n'=1+1,3,1/1.05\n\"a b,\"\"c\"\"\",4,0.9\n":       `=1+1: cap[a,b]=3 discount=1/1.05; a b,"c": cap[a,b]=4 discount=0.9`,
		"scenario,cap\nplain,none\nodd,<script>\n":                                    `plain: cap=none; odd: cap="<script>"`,

		"scenario,cpa\na,1\n":           `1:10: the model has no "cpa" to set`,
		"scenario,cap,Cap\na,1,2\n":     "1:14: two columns set cap",
		"scenario,cap[a,b]\na,1\n":      "has no closing bracket",
		"scenario,cap\na,1\na,2\n":      `3:1: there is a scenario "a" on line 2 too`,
		"scenario,cap\na,1\n,2\n":       "3:1: this scenario has no name",
		"scenario,cap\na,1\nb,1O\n":     `3:3: "1O" is not a number`,
		"scenario;cap\na;1,250\n":       "could be 1250 or 1.25",
		"scenario,note\na,b\n":          "no column sets anything",
		"a,1\nb,2\n":                    "the table has no header",
		"scenario,cap,\na,1,5\nb,2,6\n": "2:5: column 3 has no header",
	} {
		path := filepath.Join(t.TempDir(), "cases.csv")
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		read, err := ReadScenarios(path, []string{"discount", "cap"})
		if got := spell(read.List...); got != want && (err == nil || !strings.Contains(err.Error(), want)) {
			t.Errorf("%q gives %s, %v; want %s", text, got, err, want)
		}
	}
}

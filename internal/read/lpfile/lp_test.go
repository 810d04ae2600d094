package lpfile

import "testing"

// This head has three lines.
const lpHead = "min| c: 2 x|st|"

var acceptedLP = []reading{
	{"defaults", lpHead + "r: 3 x >= 0|", "minimize 0; 2 x [0,+Inf]; r [3]*[0] [0,+Inf]", ""},
	{"other spellings", "MAXIMISE x|Such  That|x < 1|BOUND|", "maximize 0; 1 x [0,+Inf]; R1 [1]*[0] [-Inf,1]", ""},
	{"sections that share a line", "maximum -x|s.t. -x >= -1|bounds -1 <= x|", "-1 x [-1,+Inf]; R1 [-1]*[0] [-1,+Inf]", ""},
	{"a colon after subject to", "min x|subject to:|r: x >= 1|", "r [1]*[0] [1,+Inf]", ""},
	{"keywords as names", "min| gen + 2| bin +| st|st.|st: end >= 1|gen - bin = 0|bounds|end <= 4|gen free|",
		"1 gen [-Inf,+Inf]; 2 bin [0,+Inf]; 1 st [0,+Inf]; 0 end [0,4]; st [1]*[3] [1,+Inf]; R2 [1 -1]*[0 1]", ""},
	{"comments", `\* a *\ min y|min \ y|x \* y|st|x >= 1 \ y|`, "minimize 0; 1 x [0,+Inf]; R1", ""},
	{"wrapped and joined rows", lpHead + "a:|x|>=|1 b: x <= 2 x <= 3|", "a [1]*[0] [1,+Inf]; b [1]*[0] [-Inf,2]; R3", ""},
	{"made-up names do not clash", lpHead + "x >= 1|R1: x >= 2|", "R1_ [1]*[0] [1,+Inf]; R1 [", ""},
	{"constants in the objective", "min 5 + x - 2|st|", "minimize 3; 1 x", ""},
	{"GLPK's constant", `min x|\* constant term = 5 *\|st|`, "minimize 0;", "constant"},
	{"Pyomo's constant", "min 7 ONE_VAR_CONSTANT + x|st|r: x + 2 ONE_VAR_CONSTANT >= 3|bounds|1 <= ONE_VAR_CONSTANT <= 1|", "minimize 7; 1 x [0,+Inf]; r [1]*[0] [1,", ""},
	{"empty sums", "min obj:|st|s: >= -1|t: 0 >= 2|x <= 4|", "0 x [0,+Inf]; s []*[] [-1,+Inf]; t []*[] [2,+Inf]; R3 [1]*[0] [-Inf,4]", ""},
	{"comparisons", lpHead + "x =< 1|x => 2|x > 3|x == 4|", "[-Inf,1]; R2 [1]*[0] [2,+Inf]; R3 [1]*[0] [3,+Inf]; R4 [1]*[0] [4,4]", ""},
	{"ranges", lpHead + "2 <= 3 x + 1 <= 4|7 >= x >= -inf|", "R1 [3]*[0] [1,3]; R2 [1]*[0] [-Inf,7]", ""},
	{"repeats and signs", "min x + 2 x + - 2 y - - z|st|x + y - x + 1 >= - 4|", "3 x [0,+Inf]; -2 y [0,+Inf]; 1 z [0,+Inf]; R1 [1]*[1] [-5,", ""},
	{"exponents", "min 3 e1 + 3e1x + 4ex + .5E-1 y + 2.e+z|", "3 e1 [0,+Inf]; 30 x [0,+Inf]; 4 ex [0,+Inf]; 0.05 y [0,+Inf]; 2 e [0,+Inf]; 1 z", ""},
	{"names", "min inflow + nano + x(1,a) + x[-1,a b] + größe\u00a0+ X|", "inflow [0,+Inf]; 1 nano [0,+Inf]; 1 x(1,a) [0,+Inf]; 1 x[-1,a b] [0,+Inf]; 1 größe [0,+Inf]; 1 X", ""},
	{"bounds", "min|bounds|a FREE|b = 3|1 <= c <= 2|5 >= d|e >= -Infinity|e <= 1|e <= 2|f <= 1e30|",
		"0 a [-Inf,+Inf]; 0 b [3,3]; 0 c [1,2]; 0 d [0,5]; 0 e [-Inf,2]; 0 f [0,+Inf]", ""},
	{"nearly infinite", lpHead + "x <= 1e20|", "[-Inf,+Inf]", "1e20"},
	{"negative upper bound", lpHead + "bounds|x <= -2|", "x [0,-2]", `"x"`},
	{"empty sections", lpHead + "lazy constraints|generals|bin|semi-continuous|sos|", "2 x", ""},
	{"text after the end", lpHead + "end|x >= 1|", "2 x", "ignored"},
}

func TestAcceptedLP(t *testing.T) { checkAccepted(t, readLP, acceptedLP, "end") }

func TestRefusedLP(t *testing.T) {
	for file, want := range map[string]string{
		"solve x|end":                      `1:1: the file opens with "solve"`,
		"max: 3x;|end":                     `1:1: "max" is followed by a colon`,
		"min x|r: x >= 1|end":              `2:1: unexpected "r"`,
		lpHead + "x >= 1|":                 `4:6: the file ends without "end"`,
		lpHead + "x +":                     `4:3: the file ends without "end"`,
		lpHead + "r: x >= 1|r: x >= 2|end": `5:1: the label "r" is used twice`,
		lpHead + "x >= y|end":              `4:6: "y" is on the right`,
		lpHead + "x >= 2 - y|- z >= 1|end": `4:10: "y" is on the right`,
		lpHead + "3 <= x|end":              `4:6: "x" is on the right`,
		lpHead + "r: 1 <= x >= 0|end":      `4:11: the comparisons <= and >= of the row "r"`,
		lpHead + "x 2 y >= 1|end":          `4:3: there is no sign between "x" and "2 y"`,
		lpHead + "2 * x >= 1|end":          `4:3: "*" after "2"`,
		lpHead + "1,5x >= 1|end":           `4:1: "1,5x" is not a number`,
		lpHead + "x −y >= 1|end":           `4:3: unexpected "−"`,
		lpHead + "x + inf y >= 1|end":      `4:5: the coefficient inf is infinite`,
		lpHead + "x >= 1e30|end":           `4:6: the row cannot meet`,
		lpHead + "x + [ y * z ] >= 1|end":  `4:5: the quadratic part`,
		lpHead + "x^2 >= 1|end":            `4:2: the quadratic part`,
		lpHead + "b = 1 -> x >= 1|end":     `4:7: an indicator constraint`,
		lpHead + "bounds|x|end":            `6:1: unexpected "end" after "x"`,
		lpHead + "bounds|x <= 2 y|end":     `5:8: "y" is on the right`,
		lpHead + "bounds|st|end":           `5:1: "st" is out of place`,
		lpHead + "semi-continuous|x|end":   `4:1: the section "semi-continuous"`,
		lpHead + "sos|s1: S1:: x:1|end":    `4:1: the section "sos"`,
		lpHead + "User Cuts|c: x <= 1|end": `4:1: the section "User Cuts"`,
	} {
		_, _, err := reader(readLP).lines("f.lp", file, Options{})
		checkPlaced(t, err, "f.lp:"+want)
	}
}

func TestRelaxedLP(t *testing.T) {
	lp, _, err := reader(readLP).lines("f.lp", "min a|binary|b c|bounds|c = 1|integers|a|end", Options{Relax: true})
	if err != nil {
		t.Fatal(err)
	}
	if got := describe(lp); got != "minimize 0; 1 a [0,+Inf]; 0 b [0,1]; 0 c [1,1]" {
		t.Error(got)
	}
}

func FuzzReadLP(f *testing.F) {
	for _, c := range acceptedLP {
		f.Add(c.file + "end")
	}
	fuzzReader(f, readLP)
}

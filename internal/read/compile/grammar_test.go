package compile

import (
	"math/rand/v2"
	"strings"
	"testing"
)

// grammar gives the choices for each symbol, the first of which ends soon: $ is a number, & a set,
// ? a name that may vary, and ! a formula that may use such names. A # is an index.
var grammar = map[byte][]string{
	'$': {
		"1", "0", "2", "-3", "0.5", "7", "1e300", "1e-300", "1e18", "inf", "t", "t", "t - 1", "t + 2", `"a"`, "pi",
		"($ + $)", "($ - $)", "($ * $)", "($ / $)", "($ mod $)", "($ div $)", "($ ^ $)", "($ < $)", "($ = $)", "($ and $)", "($ or $)", "(not $)",
		"($ in &)", "(($, $) in ARC)", "(if $ then $ else $)", "min($, $)", "max($, $)", "abs($)", "floor($)", "ceil($)", "round($)", "sqrt($)",
		"exp($)", "log($)", "sin($)", "card(&)", "reserve($)", "rate[$]", "crop[$]", "wage[$]", "month[$]", "season[$]", "load[$, $]", "toll[$, $]",
		"(sum{# in &} # * $)", "(prod{# in &} (# + $))", "(max{# in &: # > $} rate[#])", "(min{&} $)",
	},
	'&': {"1..3", "NODE", "{}", "ARC", "($..$)", "($..$ by $)", "{$, $}", "{!, !}", "(!..!)", "(& union &)", "(& diff &)", "{# in &: # <> !}", "(if ! then (&) else (&))"},
	'!': {
		"?", "$", "(! + !)", "($ * !)", "(! / $)", "(-!)", "(if $ then ! else !)", "(if ! then ! else $)", "(sum{# in &} !)",
		"min(!, !)", "(! in &)", "(! mod $)", "rate[!]", "month[!]", "load[!, t - !]", "card(&)", "floor(!)", "(! <= !)",
	},
}

var templates = []struct {
	text  string
	names []string
}{
	{"var y{NODE, t} >= 0, start $; var z >= 0; let u{t} := y[\"a\", t] + $; minimize total{t}: !; subject to c{t: $}: ! <= $;", []string{"z", "u[t]", "u[$]", `y["a", $]`, "y[$, t]"}},
	{"param p{t} := [$, 2] then $, start $; var z{t} >= p[$], start [1, 2]; maximize total{t}: z[t]; subject to c{t}: $ <= ! <= $;", []string{"z[t]", "z[$]"}},
	{"state s in 0..3, start 0; action a in &; next s := s; minimize total{t}: a * !; subject to c: !;", []string{"s"}},
	{"state s in 0..3, start 1; action a in 0..1; random d ~ binomial(!, $); next s := min(3, !); maximize total{t}: d + !;", []string{"s", "a"}},
	{"param p{t} := [1] then unknown $..$; state s in 0..3, start 1; action a in 0..1; random d ~ discrete{k in &} !; next s := a; minimize total{t}: p[!];", []string{"s", "a"}},
}

// writtenFrom spells the model that a list of choices stands for.
func writtenFrom(choices []byte) string {
	choose := func(n int) (k int) {
		if len(choices) > 0 {
			k, choices = int(choices[0])%n, choices[1:]
		}
		return k
	}
	var text strings.Builder
	template := templates[choose(len(templates))]
	var write func(form string, depth int)
	write = func(form string, depth int) {
		for _, symbol := range []byte(form) {
			switch options := grammar[symbol]; {
			case symbol == '?':
				write(template.names[choose(len(template.names))], depth+1)
			case options != nil:
				write(options[choose(len(options))], depth+1)
			case symbol == '#':
				text.WriteString("i" + numeral(float64(depth)))
			default:
				text.WriteByte(symbol)
			}
		}
	}
	write(template.text, 0)
	return text.String()
}

// FuzzFormulas is like FuzzModel for texts that parse, and so reaches further into the evaluator.
func FuzzFormulas(f *testing.F) {
	source := rand.NewChaCha8([32]byte{})
	for k := range 100 {
		choices := make([]byte, 2+k/4)
		_, _ = source.Read(choices)
		f.Add(choices, uint8(k))
	}
	f.Fuzz(func(t *testing.T, choices []byte, from uint8) {
		text := writtenFrom(choices[:min(len(choices), 60)])
		t.Log(text)
		checkAnyModel(t, declarations+text, Options{}, from)
	})
}

package cli_test

import (
	"flag"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/shadowlp/shadowlp/internal/cli"
)

var screenshots = flag.String("screenshots", "", "save each page, its screenshots and its print in this `folder`")

// awkwardNames must stay text in every output.
var awkwardNames = []string{"<script>alert(1)</script>", "=1+1", `a b,"c"`}

// A sampleReport is a command, and what its page must say.
type sampleReport struct {
	name, command string
	says          []string
}

var sampleReports = []sampleReport{
	{"cycle", "solve EXAMPLES/production.shadow --periods 48", []string{"Decision for 2027-01", "122,985.36", "repeats every 12"}},
	{"families", "solve EXAMPLES/resources.shadow", []string{"The maximum over all periods", "yoghurt", "Bound prices"}},
	{"later", "solve EXAMPLES/production.shadow --from 2027-06 --set stock=205", []string{"Decision for 2027-06 (period 6)", "repeats every 12"}},
	{"awkward", "solve PAGES/awkward.shadow", append([]string{"Totals", "may not be unique", "Once, for all periods"}, awkwardNames...)},
	{"many", "solve PAGES/many.shadow", []string{"250 series", "range of the other 246"}},
	{"long", "solve EXAMPLES/reservoir.shadow --periods 3000", []string{"the first 60 of 3000 periods", "The charts end after 120"}},
	{"long-growth", "solve EXAMPLES/fishery.shadow --periods 1000", []string{"an even sample"}},
	{"stopped", "solve EXAMPLES/growth.shadow --method simplex --max-horizon 40", []string{"Stopped:", "not proved optimal", "Bounds by stage"}},
	{"truncated", "solve EXAMPLES/production.shadow --horizon 12", []string{"The minimum over 12 periods"}},
	{"infeasible", "solve EXAMPLES/production.shadow --set capacity=100", []string{"no plan gets through", "balance"}},
	{"unbounded", "solve PAGES/unbounded.shadow", []string{"without limit by moving sell"}},
	{"finite", "solve CASES/files/bound-kinds.mps", []string{"Finite linear program"}},
	{"chance", "solve EXAMPLES/rain.shadow", []string{"The expected minimum", "Estimated, not proved", "middle 90%", "stage solves"}},
	{"means", "compare EXAMPLES/rain.shadow --mean", []string{"is estimated to cost", "planned on means", "headline: N ± N;"}},
	{"one-state", "solve EXAMPLES/inventory.shadow", []string{"at stock = 4", "proved best", "standard deviation"}},
	{"text-actions", "solve EXAMPLES/replacement.shadow --periods 24", []string{"keep", "replace"}},
	{"text-states", "solve PAGES/awkward-process.shadow", awkwardNames},
	{"two-states", "solve CASES/mdp/car-rental.shadow --periods 3", []string{"at first = 10 and second = 10", "in periods 1 to 3"}},
	{"three-states", "solve PAGES/three-states.shadow --periods 4", []string{"The maps are for weather = dry", "A dead end"}},
	{"forecast", "solve EXAMPLES/forecast.shadow", []string{"whatever the unknown future brings"}},
	{"compare", "compare EXAMPLES/production.shadow --horizon 24", []string{"What stopping at 24 periods costs", "first loss"}},
	{"compare-rule", "compare PAGES/awkward.shadow --with stock['=1+1',t]=0", []string{"What the rule costs", "=1+1", "as good as the other"}},
	{"compare-process", "compare EXAMPLES/replacement.shadow --horizon 8", []string{"The first loss is in"}},
	{"compare-dead-end", "compare CASES/lp/look-ahead.shadow --horizon 5", []string{"Nothing can follow"}},
	{"compare-refused", "compare EXAMPLES/production.shadow --with make[t]<=5", []string{"cannot be obeyed"}},
	{"sweep", "sweep EXAMPLES/production.shadow --set discount=0.97,0.98,0.99 --set capacity=100..180:10", []string{"best at that discount", "by discount", "infeasible", "minimum, change with capacity", "keys of make: 0.97 | 0.98 | broad 0.99;"}},
	{"sweep-map", "sweep EXAMPLES/inventory.shadow --set discount=0.5..0.95:0.05 --set stock=0..7:1", []string{"80 optimal", "First decisions"}},
	{"sweep-scenarios", "sweep EXAMPLES/production.shadow --cases PAGES/scenarios.csv", awkwardNames},
}

// readerReports hold pages to what a reader needs who cannot run the command. They may expect a line of
// readings.js, and "!" begins what a page must not say.
var readerReports = []sampleReport{
	{"rule", "solve EXAMPLES/inventory.shadow --periods 24", []string{
		"The rule repeats every 4 periods from period 1", "row: stock | 1, 5, … | 2, 6, … | 3, 7, … | 4, 8, …;",
		"row: 1 | 9 | 19 | 20 | 13;", "row: 9 to 25 | 0 | 0 | 0 | 0;", "keys of order: 0 | ",
	}},
	{"late-rule", "solve PAGES/late-rule.shadow", []string{"repeats every 4 periods from period 12", "keys of order: 0 | 1 |", "| 11 | 12, … | 13, … | 14, … | 15, …;", "to 30 | 0 | 0"}},
	{"long-names", "solve PAGES/long-names.shadow", []string{"In full: packing line north, second shift; packing line south", "row: packing line south, second shift | 1 | 2 | 0;"}},
	{"limits", "solve EXAMPLES/production.shadow", []string{"row: make <= 130: raising it saves | 0.941582 |", "stock >= 0: raising it costs", "!stock <= 250: raising it costs"}},
	{"limits-of-a-maximum", "solve EXAMPLES/resources.shadow", []string{"buy[milk] <= 40: raising it earns", "run >= 0: raising it costs"}},
	{"limits-with-chance", "solve EXAMPLES/rain.shadow", []string{"level <= 14: raising it saves", "level >= 0: raising it costs", "thermal <= a limit of 0 to 2", "!--given"}},
	{"whole-cycle", "solve EXAMPLES/production.shadow", []string{"| 2029-05 | 2029-06;", "The periods after 2027-12 complete the cycle", "discount per period\n0.99", "!--periods"}},
	{"chosen-periods", "solve EXAMPLES/production.shadow --periods 3", []string{"row: period | 2027-01 | 2027-02 | 2027-03;", "too few to show", "!--periods"}},
	{"band", "solve EXAMPLES/inventory.shadow", []string{"scale of stock: 0 |", "scale of order: 0 |"}},
	{"tips", "solve PAGES/large.shadow", []string{"tip: 1 | make: 10,999,850;", "!e+0"}},
	{"gap", "solve EXAMPLES/forecast.shadow", []string{"relative gap\n0.44", "| 0.44 | every future;"}},
	{"differences", "compare EXAMPLES/production.shadow --horizon 72", []string{"row: period | 2032-11 | 2032-12;", "row: make (planned for 72 periods) | [", "discount per period"}},
	{"compare-vouched", "compare EXAMPLES/resources.shadow --horizon 6 --method simplex --tol 1e-4 --extendable", []string{"rests on your word"}},
	{"compare-stopped", "compare EXAMPLES/growth.shadow --horizon 10 --method simplex --max-horizon 40", []string{"not proved to the tolerance", "<= optimum <= 6696.3"}},
	{"sweep-discounts", "sweep EXAMPLES/production.shadow --set discount=0.9,0.99", []string{"No winner across discounts", "!Best combination", "!best at that"}},
	{"sweep-rates", "sweep PAGES/large.shadow --set rate=0.25,1 --set shift=2,1", []string{"row: 0.8 | rate = 0.25 and shift = 1 |", "row: 0.5 | rate = 1 and shift = 1 |", "!Best combination"}},
	{"sweep-horizon", "sweep EXAMPLES/production.shadow --set capacity=130,140 --horizon 6 --with stock[t]<=200", []string{
		"The minimum over 6 periods under the rule ranges", "nothing later counts", "Each plan obeys stock[t]<=200", "Best combination: row 2",
	}},
	{"sweep-forecast", "sweep EXAMPLES/forecast.shadow --set tank=1,2", []string{"The future is not known", "proved at least", "Row 2 is not proved best: its bounds overlap those of row 1"}},
	{"sweep-infeasible", "sweep EXAMPLES/production.shadow --set capacity=100,130,160 --set stock=0..30:10", []string{
		"Not drawn, as infeasible: capacity = 100.", "keys of minimum: 130 | 160;",
	}},
	{"sweep-close", "sweep PAGES/large.shadow --set shift=1..4:1 --set fee=0,0.001", []string{"keys of minimum, close up: 0 | 0.001;", "the difference from fee = 0"}},
}

// save runs the command with an --out for each extension, and returns the path before that.
func (r sampleReport) save(t *testing.T, folder string, extensions ...string) string {
	t.Helper()
	folders := strings.NewReplacer("EXAMPLES", "../../examples", "PAGES", "testdata/pages", "CASES", "testdata/cases")
	args, path := strings.Fields(folders.Replace(r.command)), filepath.Join(folder, r.name)
	for _, extension := range extensions {
		args = append(args, "--out", path+extension)
	}
	var stderr strings.Builder
	if cli.Main(args, io.Discard, &stderr) == 1 {
		t.Fatal(&stderr)
	}
	return path
}

var views = []view{
	{"desktop", 1200, "screen", "light"},
	{"phone", 390, "screen", "dark"},
	{"small-phone", 320, "screen", "light"},
	{"paper", 690, "print", "light"},
}

func TestPagesInABrowser(t *testing.T) {
	b, folder := openBrowser(t), *screenshots
	if folder == "" {
		folder = t.TempDir()
	}
	server := httptest.NewServer(http.FileServer(http.Dir(folder)))
	defer server.Close()
	findFaults, takeReadings := readFile(t, "testdata/pages/faults.js"), readFile(t, "testdata/pages/readings.js")
	for _, report := range slices.Concat(sampleReports, readerReports) {
		t.Run(report.name, func(t *testing.T) {
			url := server.URL + "/" + filepath.Base(report.save(t, folder, ".html")) + ".html"
			inBrowser(t, b, chromedp.Navigate(url))
			readings := inBrowser(t, b, chromedp.Evaluate[string](takeReadings))
			for _, v := range views {
				b.set(t, v)
				if faults := inBrowser(t, b, chromedp.Evaluate[[]string](findFaults)); len(faults) > 0 {
					t.Errorf("%s: %q", v.name, faults)
				}
				b.photograph(t, report.name, v)
			}
			text := inBrowser(t, b, chromedp.Evaluate[string]("document.body.innerText"))
			report.check(t, text+"\n"+readings)
			if strings.Contains(text, "NaN") || strings.Contains(text, "Inf ") {
				t.Error("the page shows a number that is not one")
			}
			if events := b.heard(); !slices.Equal(events, []string{url}) {
				t.Errorf("the requests and console messages are %q, want only the page's own", events)
			}
		})
	}
}

func (r sampleReport) check(t *testing.T, text string) {
	t.Helper()
	for _, claim := range r.says {
		switch words, isDenied := strings.CutPrefix(claim, "!"); {
		case isDenied && strings.Contains(text, words):
			t.Errorf("the page says %q", words)
		case !isDenied && !strings.Contains(text, words):
			t.Errorf("the page does not say %q", words)
		}
	}
}

func (b *browser) photograph(t *testing.T, name string, v view) {
	t.Helper()
	if *screenshots == "" {
		return
	}
	action, extension := chromedp.FullScreenshot(100), ".png"
	if v.media == "print" {
		action, extension = chromedp.PrintToPDF(chromedp.PDFPaper(chromedp.PaperA4)), ".pdf"
	}
	if err := os.WriteFile(filepath.Join(*screenshots, name+"-"+v.name+extension), inBrowser(t, b, action), 0o600); err != nil {
		t.Fatal(err)
	}
}

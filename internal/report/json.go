package report

import (
	"bufio"
	"encoding/json"
	"io"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/report/reason"
)

// resultJSON is a result in the form that the format fixes, but for the policy, which is streamed.
type resultJSON struct {
	Format      int          `json:"format"`
	Kind        problem.Kind `json:"kind,omitempty"`
	Status      string       `json:"status"`
	Reason      string       `json:"reason,omitempty"`
	Sense       string       `json:"sense,omitempty"`
	Value       Number       `json:"value"`
	Lower       Number       `json:"lower"`
	Upper       Number       `json:"upper"`
	Gap         Number       `json:"gap"`
	Bias        *Number      `json:"bias,omitempty"` // only of an average
	Assumptions []string     `json:"assumptions"`
	Warnings    []string     `json:"warnings"`

	Horizon int         `json:"horizon"`
	Cycle   *cycleJSON  `json:"cycle,omitempty"`
	ValueBy map[int]int `json:"value_by,omitempty"`
	Unmoved *stageJSON  `json:"unmoved_since,omitempty"`
	Stages  int         `json:"stages"`
	Pivots  int         `json:"pivots"`
	Nodes   *int        `json:"nodes,omitempty"` // only with whole numbers
	Seconds float64     `json:"seconds"`

	Periods []string   `json:"periods"`
	Plan    linesJSON  `json:"plan"`
	Totals  *linesJSON `json:"totals,omitempty"`
	*pricesJSON
	*processJSON
	*chanceJSON

	Infeasible  *conflictJSON       `json:"infeasible,omitempty"`
	Unbounded   *rayJSON            `json:"unbounded,omitempty"`
	Certificate *result.Certificate `json:"certificate,omitempty"`
}

type cycleJSON struct {
	From   int `json:"from"`
	Length int `json:"length"`
}

type stageJSON struct {
	Stage   int `json:"stage"`
	Horizon int `json:"horizon"`
}

type pricesJSON struct {
	Prices      linesJSON `json:"prices"`
	BoundPrices linesJSON `json:"bound_prices"`
	AreFixed    bool      `json:"whole_numbers_fixed,omitempty"`
	Tied        *tiesJSON `json:"tied,omitempty"`
}

type tiesJSON struct {
	Plan        map[string][]bool `json:"plan"`
	Prices      map[string][]bool `json:"prices"`
	BoundPrices map[string][]bool `json:"bound_prices"`
}

type conflictJSON struct {
	Period *int     `json:"period"`
	Rows   []string `json:"rows"`
	Bounds []string `json:"bounds"`
}

type rayJSON struct {
	Variables []string `json:"variables"`
}

// WriteJSON writes the result as one JSON object.
func (r Result) WriteJSON(w io.Writer) error { return r.writeJSON(w, nil) }

// WriteCertified is like WriteJSON, and adds the certificate if there is one.
func (r Result) WriteCertified(w io.Writer) error {
	if r.Certificate == nil {
		return r.WriteJSON(w)
	}
	certificate := *r.Certificate
	certificate.Flags = listed(r.Flags)
	return r.writeJSON(w, &certificate)
}

func (r Result) writeJSON(w io.Writer, certificate *result.Certificate) error {
	stored := r.stored()
	stored.Certificate = certificate
	text, err := json.Marshal(stored)
	if err != nil {
		return err
	}
	out := bufio.NewWriterSize(w, 1<<16)
	out.Write(text[:len(text)-1])
	if r.Kind == problem.KindProcess {
		out.WriteString(`,"policy":`)
		r.writePolicyJSON(out)
	}
	out.WriteString("}\n")
	return out.Flush()
}

func (r Result) stored() resultJSON {
	stored := resultJSON{
		Format: result.Format, Kind: r.Kind, Status: r.Status.String(), Reason: reason.Command.Text(r.Reason), Sense: r.senseName(),
		Value: Number(r.Value), Lower: Number(r.Lower), Upper: Number(r.Upper), Gap: Number(r.Gap()),
		Assumptions: r.Assumptions(), Warnings: listed(r.Warnings),
		Horizon: r.Horizon, ValueBy: r.ValueBy.Numbers(), Stages: r.Stages, Pivots: r.Pivots, Seconds: r.Seconds, Periods: listed(r.Periods), Plan: linesJSON(r.Plan),
	}
	if r.Unmoved != nil {
		stored.Unmoved = &stageJSON{r.Unmoved.Number, r.Unmoved.Horizon}
	}
	if r.Cycle != nil {
		stored.Cycle = &cycleJSON{r.Cycle.From.Number, r.Cycle.Length}
	}
	if r.Kind != "" {
		stored.Totals = new(linesJSON(r.Totals))
	}
	switch r.Kind {
	case problem.KindProcess:
		stored.processJSON = &processJSON{r.decisionJSON(), r.Policy.DeadEnds()}
	case problem.KindStochastic:
		stored.chanceJSON = r.chanceJSON()
		fallthrough
	case problem.KindLP, problem.KindFinite:
		stored.pricesJSON = &pricesJSON{Prices: linesJSON(r.Prices), BoundPrices: linesJSON(r.BoundPrices), AreFixed: r.IsWhole}
	}
	if r.Average {
		stored.Bias = new(Number(r.Bias))
	}
	if r.IsWhole {
		stored.Nodes = &r.Nodes
	}
	if r.TiesKnown {
		stored.Tied = &tiesJSON{tiesOf(r.Plan), tiesOf(r.Prices), tiesOf(r.BoundPrices)}
	}
	if r.Status == result.Infeasible {
		stored.Infeasible = &conflictJSON{lo.EmptyableToPtr(r.Conflict.Period.Number), listed(r.Conflict.Rows), listed(r.Conflict.Bounds)}
	}
	if r.Status == result.Unbounded {
		stored.Unbounded = &rayJSON{listed(r.Ray)}
	}
	return stored
}

func tiesOf(lines Lines) map[string][]bool {
	return lo.FilterSliceToMap(lines, func(line Line) (string, []bool, bool) { return line.Name, line.Tied, line.Tied != nil })
}

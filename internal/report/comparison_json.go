package report

import (
	"encoding/json"
	"io"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/report/reason"
)

type comparisonJSON struct {
	Format  int      `json:"format"`
	Status  string   `json:"status"`
	Reason  string   `json:"reason,omitempty"`
	Horizon int      `json:"horizon,omitempty"`
	Rules   []string `json:"rules"`

	Sense           string   `json:"sense,omitempty"`
	Lower           Number   `json:"lower"`
	Upper           Number   `json:"upper"`
	Assumptions     []string `json:"assumptions"`
	Optimum         Number   `json:"optimum"`
	Cost            Number   `json:"cost"`
	Mean            bool     `json:"mean,omitempty"`
	CostError       *Number  `json:"cost_standard_error,omitempty"`
	CostBounds      []Number `json:"cost_bounds,omitempty"`
	FirstDifference *int     `json:"first_difference"`
	Differences     []Record `json:"differences"`
	State           Record   `json:"state,omitempty"`
	Warnings        []string `json:"warnings"`
}

// WriteJSON writes the comparison as one JSON object.
func (c Comparison) WriteJSON(w io.Writer) error {
	assumed := result.Outcome{Extendable: c.Extendable, Cut: c.RestsOnCut()}
	stored := comparisonJSON{
		Format: result.Format, Status: c.Status().String(), Reason: reason.Command.Text(c.Reason), Horizon: c.Horizon, Rules: listed(c.Rules),
		Sense: c.best().senseName(), Lower: Number(c.Best.Lower), Upper: Number(c.Best.Upper), Assumptions: assumed.Assumptions(),
		Optimum: Number(c.Best.Value), Cost: Number(c.Cost), FirstDifference: lo.EmptyableToPtr(c.FirstDifference),
		State: Record(c.State), Warnings: listed(c.Warnings),
	}
	if stored.Mean = c.OnMeans; c.OnMeans && isFinite(c.Cost) {
		stored.CostError = new(Number(c.CostError))
	}
	if bounds := c.CostBounds; bounds != nil {
		stored.CostBounds = []Number{Number(bounds[0]), Number(bounds[1])}
	}
	stored.Differences = lo.Map(c.differenceRows(), func(row []Atom, _ int) Record { return Record(result.Named(differenceHeader, row)) })
	return json.NewEncoder(w).Encode(stored)
}

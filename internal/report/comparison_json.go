package report

import (
	"encoding/json"
	"io"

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
	FirstDifference *int     `json:"first_difference"`
	Differences     []Record `json:"differences"`
	State           Record   `json:"state,omitempty"`
	Warnings        []string `json:"warnings"`
}

// WriteJSON writes the comparison as one JSON object.
func (c Comparison) WriteJSON(w io.Writer) error {
	assumed := result.Outcome{Extendable: c.Extendable}
	stored := comparisonJSON{
		Format: Format, Status: c.Status().String(), Reason: reason.Command.Text(c.Reason), Horizon: c.Horizon, Rules: listed(c.Rules),
		Sense: c.best().senseName(), Lower: Number(c.Best.Lower), Upper: Number(c.Best.Upper), Assumptions: assumed.Assumptions(),
		Optimum: Number(c.Best.Value), Cost: Number(c.Cost), FirstDifference: orNull(c.FirstDifference), Differences: []Record{},
		State: Record(c.State), Warnings: listed(c.Warnings),
	}
	for _, d := range c.Differences {
		stored.Differences = append(stored.Differences, Record(result.Named([]string{"name", "best", "rival"}, []Atom{textAtom(d.Name), d.Best, d.Rival})))
	}
	return json.NewEncoder(w).Encode(stored)
}

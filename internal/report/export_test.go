package report

import "github.com/shadowlp/shadowlp/internal/report/chart"

// PlanFigures are the charts of the plan on a result's page.
func (r Result) PlanFigures() []chart.Figure { return r.planSection().Figures }

// PolicyFigures are those of its policy.
func (r Result) PolicyFigures() []chart.Figure { return r.policySection().Figures }

// ValueFigure is the chart of the values on a sweep's page.
func (s *Sweep) ValueFigure() chart.Figure {
	layout, _ := s.layOut()
	return s.valueSection(layout).Figures[0]
}

// Picture draws some lines of a comparison as its page does, each under a caption.
func (c Comparison) Picture(captions map[string]string) chart.Picture {
	picture := chart.Picture{Keys: c.keys()}
	for _, pair := range c.plans() {
		if figure := c.overlay(pair); captions[figure.Title] != "" {
			figure.Title = captions[figure.Title]
			picture.Figures = append(picture.Figures, figure)
		}
	}
	return picture
}

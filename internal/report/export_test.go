package report

import "github.com/shadowlp/shadowlp/internal/chart"

// Picture draws some lines of a comparison as its page does, each under a caption.
func (c *Comparison) Picture(captions map[string]string) chart.Picture {
	picture := chart.Picture{Keys: c.keys()}
	for _, pair := range c.plans() {
		if figure := c.overlay(pair); captions[figure.Title] != "" {
			figure.Title = captions[figure.Title]
			picture.Figures = append(picture.Figures, figure)
		}
	}
	return picture
}

package main

import (
	"fmt"
	"html"
	"math"
	"slices"
	"strings"
	"time"
)

var cellEscaper = strings.NewReplacer("|", `\|`, "<", "&lt;", "\n", " ")

// markdownTable takes the first row for the heading.
func markdownTable(rows [][]any) string {
	var text strings.Builder
	for i, row := range rows {
		for _, cell := range row {
			text.WriteString("| " + cellEscaper.Replace(fmt.Sprint(cell)) + " ")
		}
		text.WriteString("|\n")
		if i == 0 {
			text.WriteString(strings.Repeat("|---", len(row)) + "|\n")
		}
	}
	return text.String()
}

func summaryTable(contests []contest) string {
	rows := [][]any{{"Solver", "Runs", "Closed", "Feasible", "Unknown", "Unchecked", "Wrong", "Errors", "Points, Croque to it", "Croque's share"}}
	for _, s := range standings(contests) {
		points, share := "", ""
		if s.solver != croque && s.won+s.lost > 0 {
			points, share = fmt.Sprintf("%.1f to %.1f", s.lost, s.won), fmt.Sprintf("%.0f%%", 100*s.lost/(s.won+s.lost))
		}
		rows = append(rows, []any{s.solver, s.runs, len(s.closingTimes), s.count[feasible], s.count[unknown],
			s.count[unchecked], s.count[wrong], s.count[failed], points, share})
	}
	return markdownTable(rows)
}

func detailTable(contests []contest) string {
	heading := []any{"Instance"}
	for _, s := range standings(contests) {
		heading = append(heading, s.solver)
	}
	rows := [][]any{heading}
	for _, c := range contests {
		row := slices.Repeat([]any{""}, len(heading))
		row[0] = c.name
		for _, r := range c.results {
			row[1+slices.Index(heading[1:], any(r.solver))] = c.describe(r)
		}
		rows = append(rows, row)
	}
	return markdownTable(rows)
}

// The plot's frame, in pixels.
const (
	plotLeft, plotRight = 60.0, 600.0
	plotTop, plotBottom = 20.0, 350.0
)

// shortestPlotted is the foot of the logarithmic time axis.
const shortestPlotted = 10 * time.Millisecond

// lineColours stay distinct for colour-blind readers.
var lineColours = []string{"#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"}

// cactusPlot draws, for each solver, the time within which it closes each of its n fastest instances.
func cactusPlot(contests []contest, limit time.Duration) string {
	longest := max(limit, 10*shortestPlotted)
	x := func(n int) float64 { return plotLeft + (plotRight-plotLeft)*float64(n)/float64(len(contests)) }
	y := func(t time.Duration) float64 {
		height := func(t time.Duration) float64 { return math.Log(float64(t) / float64(shortestPlotted)) }
		return plotBottom - (plotBottom-plotTop)*height(min(max(t, shortestPlotted), longest))/height(longest)
	}
	var svg strings.Builder
	add := func(format string, args ...any) { fmt.Fprintf(&svg, format+"\n", args...) }
	add(`<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 760 400" font-family="sans-serif" font-size="13">`)
	add(`<title>Instances closed against time</title><rect width="760" height="400" fill="white"/>`)
	for t := shortestPlotted; t <= longest; t *= 10 {
		add(`<path d="M%g %.1fH%g" stroke="#ddd"/><text x="%g" y="%.1f" text-anchor="end">%g s</text>`, plotLeft, y(t), plotRight, plotLeft-6, y(t)+4, t.Seconds())
	}
	for n := 0; n <= len(contests); n += (len(contests) + 9) / 10 {
		add(`<text x="%.1f" y="%g" text-anchor="middle">%d</text>`, x(n), plotBottom+18, n)
	}
	add(`<path d="M%g %gV%gH%g" fill="none" stroke="black"/>`, plotLeft, plotTop, plotBottom, plotRight)
	add(`<text x="%g" y="%g" text-anchor="middle">instances closed</text>`, (plotLeft+plotRight)/2, plotBottom+40)
	for i, s := range standings(contests) {
		colour, points := lineColours[i%len(lineColours)], []string{}
		for n, t := range slices.Sorted(slices.Values(s.closingTimes)) {
			points = append(points, fmt.Sprintf("%.1f,%.1f", x(n+1), y(t)))
			add(`<circle cx="%.1f" cy="%.1f" r="2.5" fill="%s"/>`, x(n+1), y(t), colour)
		}
		add(`<polyline points="%s" fill="none" stroke="%s" stroke-width="1.5"/>`, strings.Join(points, " "), colour)
		add(`<text x="%g" y="%g" fill="%s">%s (%d)</text>`, plotRight+14, plotTop+14+20*float64(i), colour, html.EscapeString(s.solver), len(points))
	}
	add(`</svg>`)
	return svg.String()
}

package solve

import (
	"bufio"
	"fmt"

	"github.com/croque-solver/croque/backend/internal/format"
)

// printer is the command line's [Reporter]: it prints in the convention of the instance's format.
type printer struct {
	opts     Options
	out      *bufio.Writer
	protocol format.Protocol
	instance format.Instance
	reporter format.Reporter // nil until the search begins
}

func newPrinter(opts Options) *printer {
	// Until enough has been read to tell, the format is taken for FlatZinc, as in detection.
	return &printer{opts: opts, out: bufio.NewWriterSize(opts.Stdout, 64<<10), protocol: format.FlatZinc}
}

func (p *printer) Begin(plan Plan) {
	p.reporter = p.instance.Reporter(p.out, format.ReportOptions{
		Enumerate: plan.Lists, Improvements: p.opts.All || p.opts.Intermediate, Statistics: p.opts.Statistics,
	})
}

func (p *printer) Solution(s format.Solution) bool {
	p.reporter.Solution(s)
	return p.out.Flush() == nil
}

func (p *printer) Bound(bound format.Cost) {
	p.protocol.PrintBound(p.out, bound)
	_ = p.out.Flush()
}

// finish prints the end of the answer.
func (p *printer) finish(outcome format.Outcome, failure error) error {
	for _, caveat := range outcome.Caveats(p.instance) {
		p.opts.warn(caveat)
		p.protocol.PrintCaveat(p.out, caveat)
	}
	if p.opts.Proof != "" && (failure == nil || outcome.Best != nil) {
		if outcome.Certificate == "" {
			outcome.Certificate = uncertified
			p.opts.warn(uncertified)
		}
		p.protocol.PrintComment(p.out, outcome.Certificate)
	}
	if p.reporter != nil && (failure == nil || outcome.Best != nil) {
		p.reporter.Finish(outcome)
	} else {
		p.protocol.PrintUnloaded(p.out, outcome, failure)
	}
	if err := p.out.Flush(); err != nil && failure == nil {
		return fmt.Errorf("writing the answer: %w", err)
	}
	return failure
}

package backend

import (
	"fmt"
	"io"
	"os"
	"sync/atomic"
	"time"

	"golang.org/x/term"
)

// progressInterval is also how long work must last for the line to appear.
const progressInterval = 250 * time.Millisecond

// progressLine says on a terminal what long work is doing. It writes nothing
// to a file or a pipe.
type progressLine struct {
	stage      atomic.Pointer[string]
	quit, done chan struct{}
}

func startProgress(w io.Writer, stage string) *progressLine {
	p := &progressLine{}
	p.set(stage)
	if file, isFile := w.(*os.File); isFile && term.IsTerminal(int(file.Fd())) {
		columns, _, err := term.GetSize(int(file.Fd()))
		if err != nil || columns < 2 {
			columns = 80
		}
		p.quit, p.done = make(chan struct{}), make(chan struct{})
		go p.draw(w, columns-1)
	}
	return p
}

func (p *progressLine) set(stage string) { p.stage.Store(&stage) }

// stop wipes the line, so that it is gone before the answer is printed.
func (p *progressLine) stop() {
	if p.quit != nil {
		close(p.quit)
		<-p.done
	}
}

func (p *progressLine) draw(w io.Writer, columns int) {
	defer close(p.done)
	ticker := time.NewTicker(progressInterval)
	defer ticker.Stop()
	for start, drawn := time.Now(), false; ; drawn = true {
		select {
		case <-ticker.C:
			line := fmt.Sprintf("%.1f s  %s", time.Since(start).Seconds(), *p.stage.Load())
			_, _ = fmt.Fprintf(w, "\r%-*.*s", columns, columns, line)
		case <-p.quit:
			if drawn {
				_, _ = fmt.Fprintf(w, "\r%*s\r", columns, "")
			}
			return
		}
	}
}

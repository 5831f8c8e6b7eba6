package main

import (
	"context"
	"os/exec"
	"strings"
	"syscall"
	"time"

	"github.com/croque-solver/croque/backend/child"
)

const (
	// killDelay is how long a solver has to print its answer once told to stop.
	killDelay = 2 * time.Second
	// checkLimit is the time allowed for anything but a solve.
	checkLimit = 2 * time.Minute
)

// process is what a command did.
type process struct {
	stdout, stderr string
	elapsed        time.Duration
	peakBytes      int64
	stopped        bool  // it ran into its limit
	err            error // it failed before that
}

func execute(ctx context.Context, limit time.Duration, stdin string, command ...string) process {
	ctx, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	var stdout, stderr strings.Builder
	cmd := child.Command(ctx, killDelay, command[0], command[1:]...)
	cmd.Stdin, cmd.Stdout, cmd.Stderr = strings.NewReader(stdin), &stdout, &stderr
	cmd.Stop = syscall.SIGTERM
	start := time.Now()
	err := cmd.Run()
	p := process{stdout: stdout.String(), stderr: stderr.String(), elapsed: time.Since(start), stopped: ctx.Err() != nil}
	p.peakBytes = peakBytes(cmd.ProcessState)
	if !p.stopped {
		p.err = err
	}
	return p
}

// complaint is the first thing that a failed process had to say.
func (p process) complaint() string {
	text, _, _ := strings.Cut(strings.TrimSpace(p.stderr), "\n")
	if text == "" && p.err != nil {
		return p.err.Error()
	}
	return text[:min(len(text), 200)]
}

func isInstalled(program string) bool {
	_, err := exec.LookPath(program)
	return err == nil
}

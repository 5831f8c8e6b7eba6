package main

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"time"

	"github.com/croque-solver/croque/backend/child"
)

// This file says how each interface is asked for each job.

var jobOrder = []string{"solve", "probe", "explain", "check", "analyze", "split", "resume", "certify"}

// planAnswers has what package plan prints for each job, in Go and in Python.
var planAnswers = map[string]string{
	"solve": "OPTIMAL", "probe": "earliest end", "explain": "4 constraints", "check": "OK", "analyze": "1 components",
	"resume": "OPTIMAL", "certify": "OPTIMAL",
}

// trials prepares the files of one size in a new folder. Every size has the same trials, in the same order.
func (w *workbench) trials(ctx context.Context, tasks int, folder string) (trials []trial, err error) {
	if err := os.MkdirAll(folder, 0o700); err != nil {
		return nil, err
	}
	if len(w.solvers) > 0 {
		if trials, err = w.fileTrials(ctx, tasks, folder); err != nil {
			return nil, err
		}
	}
	size := fmt.Sprint(tasks)
	for job, want := range planAnswers {
		trials = append(trials, w.trial(job, "Go", want, w.program, job, size, folder))
	}
	if script := filepath.Join(w.source, "plan.py"); w.hasPython {
		for _, job := range []string{"solve", "probe", "explain", "resume"} {
			trials = append(trials, w.trial(job, "Python", planAnswers[job], "python3", script, job, size, folder))
		}
		trials = append(trials, w.trial("certify", "Python", "certified optimal", "python3", script, "certify", size, folder),
			asPeers(w.trial("solve", "Python, by CP-SAT", "OPTIMAL", "python3", script, "cp-sat", size, folder)))
	}
	slices.SortStableFunc(trials, func(a, b trial) int {
		return cmp.Compare(slices.Index(jobOrder, a.job), slices.Index(jobOrder, b.job))
	})
	return trials, nil
}

// fileTrials are those of MiniZinc, and those of the command and the service, which get its FlatZinc.
func (w *workbench) fileTrials(ctx context.Context, tasks int, folder string) ([]trial, error) {
	in := func(name string) string { return filepath.Join(folder, name) }
	model := func(isRushed bool) []string {
		return []string{filepath.Join(w.source, "plan.mzn"), "-D", fmt.Sprintf("n = %d; rushed = %t", tasks, isRushed)}
	}
	miniZinc := func(solver miniZincSolver, isRushed bool, flags ...string) []string {
		return slices.Concat([]string{"minizinc", "--solver", solver.ID}, flags, model(isRushed))
	}
	ours, flat, rushed := w.solvers[0], in("plan.fzn"), in("rushed.fzn")
	for _, command := range [][]string{
		miniZinc(ours, false, "-c", "--no-output-ozn", "--fzn", flat), miniZinc(ours, true, "-c", "--no-output-ozn", "--fzn", rushed),
	} {
		if p := execute(ctx, checkLimit, "", command...); p.err != nil || p.stopped {
			return nil, fmt.Errorf("compiling the model of the jobs: %s", p.complaint())
		}
	}
	// A serial plan is a solution.
	solution := fmt.Appendf(nil, "start = [5 * i - 5 | i in 1..%d]; crew = [1 + i mod 4 | i in 1..%[1]d]; makespan = %d;", tasks, 5*tasks)
	first := execute(ctx, checkLimit, "", w.Croque, "--improvements", "1", flat)
	if err := errors.Join(first.err, os.WriteFile(in("serial.dzn"), solution, 0o600), os.WriteFile(in("first.txt"), []byte(first.stdout), 0o600)); err != nil {
		return nil, err
	}
	const optimal = "=========="
	command := func(job, want string, args ...string) trial {
		return w.trial(job, "command", want, append([]string{w.Croque}, args...)...)
	}
	onModel := func(job, want string, args ...string) trial {
		return w.trial(job, "MiniZinc", want, slices.Concat([]string{w.Croque, job}, model(job == "explain"), args)...)
	}
	trials := []trial{
		command("solve", optimal, flat), w.trial("solve", "MiniZinc", optimal, miniZinc(ours, false)...),
		command("probe", "removed", "probe", flat, "-o", in("probed.fzn")), onModel("probe", "removed", "-o", in("probed.fzn")),
		command("explain", "4 constraints", "explain", rushed), onModel("explain", "4 constraints"),
		command("check", "OK", "check", flat, in("first.txt")), onModel("check", "OK", in("serial.dzn")),
		command("analyze", "components", "analyze", flat), onModel("analyze", "components"),
		command("split", "written: 8", "split", flat, "--parts", "8", "-o", in("parts")), onModel("split", "written: 8", "--parts", "8", "-o", in("model parts")),
		command("resume", optimal, flat, "--checkpoint", in("flat.checkpoint")),
		w.trial("resume", "MiniZinc", optimal, miniZinc(ours, false, "--checkpoint", in("model.checkpoint"))...),
		command("certify", "certified optimal", flat, "--proof", in("certificate")),
		w.trial("certify", "MiniZinc", "certified optimal", miniZinc(ours, false, "--proof", in("certificate"))...),
		w.request("solve", `"OPTIMAL"`, flat), w.request("probe", `"domains"`, flat),
		w.request("explain", `"minimal":true`, rushed), w.request("analyze", `"components"`, flat),
	}
	for _, peer := range w.solvers[1:] {
		var flags []string
		if slices.Contains(peer.StdFlags, "-f") {
			flags = []string{"-f"}
		}
		trials = append(trials, asPeers(w.trial("solve", "MiniZinc, by "+peer.name(), optimal, miniZinc(peer, false, flags...)...)))
	}
	return trials, nil
}

// trial is that of a command. One that resumes is first run to its end.
func (w *workbench) trial(job, through, want string, command ...string) trial {
	return trial{job: job, through: through, want: want, run: func(ctx context.Context) process {
		p := execute(ctx, w.Time, "", command...)
		if job == "resume" && !p.stopped {
			return execute(ctx, w.Time, "", command...)
		}
		return p
	}}
}

func asPeers(t trial) trial {
	t.isPeers = true
	return t
}

// request is the trial of a route. The time is the request's, and the memory that of a server of its own, or of its worker.
func (w *workbench) request(job, want, path string) trial {
	return trial{job: job, through: "HTTP", want: want, run: func(ctx context.Context) (p process) {
		serving, stop := context.WithCancel(ctx)
		defer stop()
		limit := fmt.Sprint((w.Time + killDelay).Milliseconds())
		server := child.Command(serving, killDelay, w.Croque, "serve", "--addr", "127.0.0.1:0", "--max-time", limit, "--max-variables", "10000000")
		log, _ := server.StderrPipe()
		if p.err = server.Start(); p.err != nil {
			return p
		}
		greeting, _ := bufio.NewReader(log).ReadString('\n')
		p = post(ctx, w.Time, "http://"+loopbackAddress.FindString(greeting)+"/"+job+"?time_ms="+limit, path)
		stop()
		_ = server.Wait()
		p.peakBytes = peakBytes(server.ProcessState)
		return p
	}}
}

var loopbackAddress = regexp.MustCompile(`127\.0\.0\.1:\d+`)

func post(ctx context.Context, limit time.Duration, url, path string) process {
	ctx, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	body, err := os.Open(path)
	if err != nil {
		return process{err: err}
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, url, body)
	if err != nil {
		return process{err: errors.Join(err, body.Close())}
	}
	start := time.Now()
	var answer []byte
	response, err := http.DefaultClient.Do(request)
	if err == nil {
		answer, err = io.ReadAll(response.Body)
		err = errors.Join(err, response.Body.Close())
	}
	return process{stdout: string(answer), elapsed: time.Since(start), stopped: ctx.Err() != nil, err: err}
}

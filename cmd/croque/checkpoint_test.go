//go:build unix

package main

import (
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"
)

var rulerLength = regexp.MustCompile(`m13 = (\d+);`)

// A run is killed at a random moment after it has saved. The next must print at once what a copy of the checkpoint has.
func TestAKilledRunResumesNoWorseThanItsCheckpoint(t *testing.T) {
	t.Parallel()
	folder := t.TempDir()
	instance, checkpoint := filepath.Join(folder, "ruler.fzn"), filepath.Join(folder, "ruler.checkpoint")
	if err := os.WriteFile(instance, []byte(golomb()), 0o600); err != nil {
		t.Fatal(err)
	}
	firstLength := func(output string) int {
		match := rulerLength.FindStringSubmatch(output)
		if match == nil {
			t.Fatalf("no solution in %q", output)
		}
		length, _ := strconv.Atoi(match[1])
		return length
	}
	// Without a checkpoint every run would start from this.
	fresh := firstLength(pipeThrough(t, "", "croque", "--improvements", "1", instance))
	saved := fresh
	for _, threads := range []string{"1", "2", "1"} {
		before, _ := os.ReadFile(checkpoint)
		cmd, stderr := croque(t, nil, "-a", "-p", threads, "--checkpoint", checkpoint, instance)
		var output strings.Builder
		if cmd.Stdout = &output; cmd.Start() != nil {
			t.Fatal("it does not start")
		}
		for now, start := before, time.Now(); string(now) == string(before) && time.Since(start) < time.Minute; now, _ = os.ReadFile(checkpoint) {
			time.Sleep(10 * time.Millisecond)
		}
		time.Sleep(rand.N(300 * time.Millisecond))
		_ = cmd.Process.Kill()
		_ = cmd.Wait()
		if first := firstLength(output.String()); first > saved || stderr.Len() > 0 {
			t.Fatalf("it starts at %d after a checkpoint of %d: %s", first, saved, stderr)
		}
		data, _ := os.ReadFile(checkpoint)
		if err := os.WriteFile(checkpoint+".copy", data, 0o600); err != nil {
			t.Fatal(err)
		}
		saved = firstLength(pipeThrough(t, "", "croque", "--improvements", "1", "--checkpoint", checkpoint+".copy", instance))
	}
	if saved >= fresh {
		t.Errorf("the checkpoint has %d, and a fresh run starts at %d", saved, fresh)
	}
}

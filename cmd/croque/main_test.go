package main

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

// TestMain puts this test binary on the search path as "croque".
func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"croque": main})
}

// missingTool says why an outside tool cannot be used, or returns nil.
func missingTool(name string) error {
	if module, isModule := strings.CutPrefix(name, "python:"); isModule {
		return exec.Command("python3", "-c", "import "+module).Run()
	}
	_, err := exec.LookPath(name)
	return err
}

// need skips a test that lacks a tool, except in continuous integration.
func need(t *testing.T, tools ...string) {
	t.Helper()
	for _, tool := range tools {
		if err := missingTool(tool); err != nil && os.Getenv("CI") != "" {
			t.Fatalf("%s is needed: %v", tool, err)
		} else if err != nil {
			t.Skipf("%s is needed: %v", tool, err)
		}
	}
}

// TestScripts runs testdata/*.txtar. A first line "# needs: a b" names a script's
// tools, and "exit N command..." checks an exit code.
func TestScripts(t *testing.T) {
	scripts, _ := filepath.Glob("testdata/*.txtar")
	examples, _ := filepath.Abs("../../testdata/examples")
	testdata, _ := filepath.Abs("testdata")
	for _, script := range scripts {
		t.Run(filepath.Base(script), func(t *testing.T) {
			text, _ := os.ReadFile(script)
			first, _, _ := strings.Cut(string(text), "\n")
			if tools, listed := strings.CutPrefix(first, "# needs: "); listed {
				need(t, strings.Fields(tools)...)
			}
			testscript.Run(t, testscript.Params{
				Files: []string{script},
				Setup: func(env *testscript.Env) error {
					env.Setenv("EXAMPLES", examples)
					env.Setenv("TESTDATA", testdata)
					env.Setenv("HOME", env.WorkDir)
					env.Setenv("APPDATA", env.WorkDir)
					return nil
				},
				Condition: condition,
				Cmds:      map[string]func(*testscript.TestScript, bool, []string){"exit": expectExit},
			})
		})
	}
}

// condition knows [gecode], which says that this MiniZinc can run Gecode. Continuous integration insists on that.
func condition(name string) (bool, error) {
	if name != "gecode" {
		return false, fmt.Errorf("unknown condition %s", name)
	}
	trial := exec.Command("minizinc", "--solver", "gecode", "--input-from-stdin")
	trial.Stdin = strings.NewReader("var 1..2: x;")
	err := trial.Run()
	if os.Getenv("CI") != "" {
		return true, err
	}
	return err == nil, nil
}

func expectExit(ts *testscript.TestScript, _ bool, args []string) {
	var exit *exec.ExitError
	if err := ts.Exec(args[1], args[2:]...); !errors.As(err, &exit) || strconv.Itoa(exit.ExitCode()) != args[0] {
		ts.Fatalf("want exit code %s, got %v", args[0], err)
	}
}

// pipeThrough runs a command on input and returns its standard output.
func pipeThrough(t *testing.T, input string, command ...string) string {
	t.Helper()
	cmd := exec.Command(command[0], command[1:]...)
	var messages bytes.Buffer
	cmd.Stdin, cmd.Stderr = strings.NewReader(input), &messages
	output, err := cmd.Output()
	if err != nil {
		t.Fatalf("%v: %v\n%s\n%s", command, err, &messages, input)
	}
	return string(output)
}

//go:build unix

package main

import (
	"bufio"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

const root = "../.."

// shownCommand is a command in a sh or console block, with the output shown after it.
type shownCommand struct {
	line   string
	output []string
}

func shownCommands(page string) (commands []shownCommand) {
	language := ""
	for line := range strings.SplitSeq(strings.ReplaceAll(page, "\\\n", " "), "\n") {
		command, prompted := strings.CutPrefix(line, "$ ")
		switch {
		case strings.HasPrefix(line, "```"):
			language = line[len("```"):]
		case language == "sh", language == "console" && prompted:
			commands = append(commands, shownCommand{line: command})
		case language == "console":
			last := &commands[len(commands)-1]
			last.output = append(last.output, line)
		}
	}
	return commands
}

func read(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(root, path))
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// TestDocumentedCommands runs the commands of each page in order, in a scratch
// home. Any output that is shown must be the real one, with its omissions marked.
func TestDocumentedCommands(t *testing.T) {
	pages, _ := filepath.Glob(filepath.Join(root, "docs", "*.md"))
	for _, path := range append(pages, filepath.Join(root, "README.md")) {
		name, _ := filepath.Rel(root, path)
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			home := t.TempDir()
			if err := os.CopyFS(filepath.Join(home, "testdata"), os.DirFS(filepath.Join(root, "testdata"))); err != nil {
				t.Fatal(err)
			}
			page := read(t, name)
			if documented := regexp.MustCompile(`(127\.0\.0\.1|localhost):8080`); documented.MatchString(page) {
				page = documented.ReplaceAllString(page, startServer(t))
			}
			for _, command := range shownCommands(page) {
				t.Run("", func(t *testing.T) { command.run(t, home) })
			}
		})
	}
}

func (c shownCommand) run(t *testing.T, home string) {
	line, _, _ := strings.Cut(strings.Replace(c.line, "go run ./cmd/croque", "croque", 1), " #")
	words := append(strings.Fields(line), "", "")
	switch {
	case words[0] == "make":
		if !strings.Contains(read(t, "Makefile"), "\n"+words[1]+":") {
			t.Errorf("%s: the Makefile has no such target", line)
		}
		return
	case words[0] == "go": // it would test or build this very program
		if _, arguments, found := strings.Cut(line, " ./"); found {
			if _, err := os.Stat(filepath.Join(root, strings.TrimSuffix(strings.Fields(arguments)[0], "..."))); err != nil {
				t.Errorf("%s: %v", line, err)
			}
		}
		return
	case words[0] == "croque" && words[1] == "serve": // the page has its own server already
		if _, err := newParser().Parse(strings.Fields(line)[1:]); err != nil {
			t.Errorf("%s: %v", line, err)
		}
		return
	}
	need(t, "bash")
	for word, tools := range map[string]string{
		"minizinc ": "minizinc", ".mzn": "minizinc",
		"--then gecode": "minizinc fzn-gecode", "veripb ": "veripb", "curl ": "curl", "gzip ": "gzip", "parallel ": "parallel",
	} {
		if strings.Contains(line, word) {
			need(t, strings.Fields(tools)...)
		}
	}
	cmd := exec.Command("bash", "-c", line)
	cmd.Dir, cmd.Env = home, append(os.Environ(), "HOME="+home, "MZN_SOLVER_PATH=", "no_proxy=127.0.0.1")
	output, err := cmd.CombinedOutput()
	if err != nil {
		t.Errorf("%s: %v\n%s", line, err, output)
	}
	if shown := strings.Join(c.output, "\n"); shown != "" && !shortens(shown, string(output)) {
		t.Errorf("%s is shown to print\n%s\nbut prints\n%s", line, shown, output)
	}
}

// shortens reports whether shown is the output, with an ellipsis for each part that is left out.
func shortens(shown, output string) bool {
	parts := strings.Split(shown, "…")
	for i, part := range parts {
		parts[i] = regexp.QuoteMeta(strings.TrimSpace(part))
	}
	return regexp.MustCompile(`(?s)^` + strings.Join(parts, ".*") + `$`).MatchString(strings.TrimSpace(output))
}

// startServer runs "croque serve" on a free port until the test ends, and returns its address.
func startServer(t *testing.T) string {
	cmd := exec.CommandContext(t.Context(), "croque", "serve", "--addr", "127.0.0.1:0")
	pipe, _ := cmd.StderrPipe()
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = cmd.Wait() })
	log := bufio.NewReader(pipe)
	first, _ := log.ReadString('\n')
	go func() { _, _ = io.Copy(io.Discard, log) }()
	address := regexp.MustCompile(`127\.0\.0\.1:\d+`).FindString(first)
	if address == "" {
		t.Fatalf("the server said %q", first)
	}
	return address
}

// commandPages says where the manual describes each command's own flags. Those that commands share are in options.md.
var commandPages = map[string]string{
	"solve": "options.md", "probe": "probing.md", "explain": "explain.md", "check": "options.md", "serve": "http.md",
	"install": "install.md", "uninstall": "minizinc.md", "analyze": "analysis.md", "landscape": "analysis.md",
	"split": "clusters.md", "merge": "clusters.md",
}

func TestEveryFlagIsDocumented(t *testing.T) {
	for _, command := range newParser().Model.Children {
		if command.Hidden {
			continue
		}
		page, listed := commandPages[command.Name]
		if !listed {
			t.Fatalf("no page is listed for %s", command.Name)
		}
		words := regexp.MustCompile(`\B-[\w-]+`).FindAllString(read(t, "docs/"+page)+read(t, "docs/options.md"), -1)
		for _, flag := range command.Flags {
			if !flag.Hidden && !slices.Contains(words, "--"+flag.Name) && !slices.Contains(words, "-"+string(flag.Short)) {
				t.Errorf("docs/%s lacks --%s of %s", page, flag.Name, command.Name)
			}
		}
	}
}

func TestTextbookOptionsStandApartInTheHelp(t *testing.T) {
	for _, command := range []string{"solve", "probe"} {
		help, err := exec.Command("croque", "help", command).Output()
		if err != nil {
			t.Fatal(err)
		}
		_, group, _ := strings.Cut(string(help), "\nTextbook options")
		flags := regexp.MustCompile(`--[\w-]+`).FindAllString(group, -1)
		if want := []string{"--var-order", "--value-order", "--inference", "--backtracking", "--walk-strategy"}; !slices.Equal(flags, want) {
			t.Errorf("the textbook options of %s are %v, want %v", command, flags, want)
		}
	}
}

func TestEveryChoiceIsDocumented(t *testing.T) {
	page := read(t, "docs/options.md")
	for list, names := range choiceVars() {
		for name := range strings.SplitSeq(names, ", ") {
			if !strings.Contains(page, "`"+name+"`") {
				t.Errorf("docs/options.md lacks %s of %s", name, list)
			}
		}
	}
}

// goProgram takes the manual's Go: its imports, and then all its statements.
const goProgram = `package main

import (
	"context"
	"fmt"
	"time"
)

%s

func main() {
	if err := run(); err != nil {
		panic(err)
	}
}

func run() error {
%s
	return nil
}`

// TestGoSnippetsRun runs the blocks of the page as one program. The comment after a Println is what it prints.
func TestGoSnippetsRun(t *testing.T) {
	var blocks, shown []string
	for _, match := range regexp.MustCompile("(?s)```go\n(.*?)```").FindAllStringSubmatch(read(t, "docs/go-api.md"), -1) {
		blocks = append(blocks, match[1])
	}
	if len(blocks) < 2 {
		t.Fatalf("%d blocks of Go", len(blocks))
	}
	statements := strings.Join(blocks[1:], "")
	for _, match := range regexp.MustCompile(`fmt\.Println\(.*\) // (.*)`).FindAllStringSubmatch(statements, -1) {
		shown = append(shown, match[1])
	}
	program := filepath.Join(t.TempDir(), "main.go")
	if err := os.WriteFile(program, fmt.Appendf(nil, goProgram, blocks[0], statements), 0o600); err != nil {
		t.Fatal(err)
	}
	output, err := exec.Command("go", "run", program).CombinedOutput()
	if want := strings.Join(shown, "\n") + "\n"; err != nil || string(output) != want {
		t.Errorf("the page is shown to print\n%sbut prints\n%s(%v)", want, output, err)
	}
}

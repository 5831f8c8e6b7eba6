//go:build unix

package main

import (
	"bufio"
	"fmt"
	"go/ast"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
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
	"solve": "options.md", "probe": "probing.md", "explain": "explain.md", "check": "xcsp3.md", "serve": "http.md",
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

// goSnippets is the file into which the manual's Go goes: its imports, and then its statements, each block in a function of its own.
// What the blocks take for granted is declared here.
const goSnippets = `package snippets

import (
	"context"
	"fmt"
	"time"
)

%s

var (
	b model.Builder
	m *model.Model
	ctx context.Context
	rows []model.Var
	x, chairs, tables, early, cheap model.Var
	v model.Value
)

%s`

func TestGoSnippetsCompile(t *testing.T) {
	blocks := regexp.MustCompile("(?s)```go\n(.*?)```").FindAllStringSubmatch(read(t, "docs/go-api.md"), -1)
	if len(blocks) < 2 {
		t.Fatalf("%d blocks of Go", len(blocks))
	}
	var functions strings.Builder
	for _, block := range blocks[1:] {
		functions.WriteString("func _() error {\n" + block[1] + "return nil\n}\n")
	}
	files := token.NewFileSet()
	file, err := parser.ParseFile(files, "go-api.md", fmt.Sprintf(goSnippets, blocks[0][1], &functions), 0)
	if err != nil {
		t.Fatal(err)
	}
	exportData := func(path string) (io.ReadCloser, error) {
		location, err := exec.Command("go", "list", "-export", "-f", "{{.Export}}", path).Output()
		if err != nil {
			return nil, err
		}
		return os.Open(strings.TrimSpace(string(location)))
	}
	checker := types.Config{Importer: importer.ForCompiler(files, "gc", exportData), Error: func(err error) {
		// A snippet leaves its results to the reader.
		if !strings.Contains(err.Error(), "declared and not used") {
			t.Error(err)
		}
	}}
	_, _ = checker.Check("snippets", files, []*ast.File{file}, nil)
}

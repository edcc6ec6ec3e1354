package outside

import (
	"encoding/json"
	"go/ast"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

// scenarioSection is the one declaration that has to use internal types. It is the
// YAML form of a sweep's scenario, and compatibility fixes its fields and methods.
const scenarioSection = "runfile.ScenarioSection."

func TestPublicAPINamesNoInternalType(t *testing.T) {
	m := newModule(t)
	public := slices.DeleteFunc(strings.Fields(m.goTool(t, "list", "-e", "-find", "saraband/...")), func(path string) bool {
		return isInternal(path) || strings.HasPrefix(path, "saraband/cmd/") || strings.HasPrefix(path, "saraband/test/")
	})
	if !slices.Contains(public, "saraband/testbed") {
		t.Fatalf("the public packages are %v, without testbed", public)
	}
	leaks := m.findLeaks(t, public...)
	for _, name := range slices.Sorted(maps.Keys(leaks)) {
		if !strings.HasPrefix(name, scenarioSection) {
			t.Errorf("%s uses %s, which other modules cannot name", name, leaks[name])
		}
	}
}

func TestLeaksOfInternalTypesAreFound(t *testing.T) {
	want := []string{
		"leaky.Alias", "leaky.Callback", "leaky.Constant", "leaky.Indirect.Field", "leaky.Interface.Method",
		"leaky.Struct.Field", "leaky.Struct.Method", "leaky.Struct.T", "leaky.TypeArgument", "leaky.Variable",
	}
	got := slices.Sorted(maps.Keys(newModule(t).findLeaks(t, "./leaky")))
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("leaks (-want +got):\n%s", diff)
	}
}

func isInternal(path string) bool { return slices.Contains(strings.Split(path, "/"), "internal") }

// findLeaks type-checks packages. It returns each exported declaration that uses
// an internal type and is not deprecated, with the name of that type.
func (m module) findLeaks(t *testing.T, packages ...string) map[string]string {
	t.Helper()
	fset, exports := token.NewFileSet(), map[string]string{}
	config := types.Config{
		IgnoreFuncBodies: true,
		Importer:         importer.ForCompiler(fset, "gc", func(path string) (io.ReadCloser, error) { return os.Open(exports[path]) }),
	}
	finder := leakFinder{deprecated: map[token.Pos]bool{}, visiting: map[*types.Named]bool{}, leaks: map[string]string{}}

	// A package is listed after its dependencies.
	listing := m.goTool(t, "list", append([]string{"-deps", "-export", "-json=ImportPath,Dir,Export,GoFiles,DepOnly"}, packages...)...)
	for decoder := json.NewDecoder(strings.NewReader(listing)); decoder.More(); {
		var listed struct {
			ImportPath, Dir, Export string
			GoFiles                 []string
			DepOnly                 bool
		}
		check(t, decoder.Decode(&listed))
		exports[listed.ImportPath] = listed.Export
		if listed.DepOnly {
			continue
		}
		var files []*ast.File
		for _, name := range listed.GoFiles {
			file, err := parser.ParseFile(fset, filepath.Join(listed.Dir, name), nil, parser.ParseComments)
			check(t, err)
			ast.Inspect(file, finder.markDeprecated)
			files = append(files, file)
		}
		pkg, err := config.Check(listed.ImportPath, fset, files, nil)
		check(t, err)
		for _, name := range pkg.Scope().Names() {
			finder.object(pkg.Name(), pkg.Scope().Lookup(name))
		}
	}
	return finder.leaks
}

// A leakFinder walks all that another module can reach from a declaration.
type leakFinder struct {
	deprecated map[token.Pos]bool    // by the position of the declared name
	visiting   map[*types.Named]bool // stops the walk of a recursive type
	leaks      map[string]string
}

func (f *leakFinder) markDeprecated(node ast.Node) bool {
	var doc *ast.CommentGroup
	switch node := node.(type) {
	case *ast.FuncDecl:
		doc = node.Doc
	case *ast.GenDecl:
		doc = node.Doc
	case *ast.TypeSpec:
		doc = node.Doc
	case *ast.ValueSpec:
		doc = node.Doc
	case *ast.Field:
		doc = node.Doc
	}
	if strings.Contains("\n"+doc.Text(), "\nDeprecated: ") {
		for inner := range ast.Preorder(node) {
			f.deprecated[inner.Pos()] = true
		}
	}
	return true
}

// object checks a declaration, field or method of the given parent.
func (f *leakFinder) object(parent string, obj types.Object) {
	if !obj.Exported() || f.deprecated[obj.Pos()] {
		return
	}
	name := parent + "." + obj.Name()
	if named, ok := obj.Type().(*types.Named); ok && named.Obj() == obj {
		f.members(name, named)
	} else {
		f.walk(name, obj.Type())
	}
}

func (f *leakFinder) members(name string, named *types.Named) {
	if f.visiting[named] {
		return
	}
	f.visiting[named] = true
	defer delete(f.visiting, named)
	f.walk(name, named.Underlying())
	for method := range named.Methods() {
		f.object(name, method)
	}
}

func (f *leakFinder) walk(name string, t types.Type) {
	switch t := types.Unalias(t).(type) {
	case *types.Named:
		if pkg := t.Obj().Pkg(); pkg != nil && isInternal(pkg.Path()) {
			f.leaks[name] = t.String()
		} else if !t.Obj().Exported() { // an exported type is checked where it is declared
			f.members(name, t)
		}
		for argument := range t.TypeArgs().Types() {
			f.walk(name, argument)
		}
	case *types.Struct:
		for field := range t.Fields() {
			if field.Embedded() && !field.Exported() {
				f.walk(name, field.Type()) // its exported members are promoted
			}
			f.object(name, field)
		}
	case *types.Interface:
		for method := range t.Methods() {
			f.object(name, method)
		}
	case *types.Signature:
		f.walk(name, t.Params())
		f.walk(name, t.Results())
	case *types.Tuple:
		for variable := range t.Variables() {
			f.walk(name, variable.Type())
		}
	case *types.Map:
		f.walk(name, t.Key())
		f.walk(name, t.Elem())
	case interface{ Elem() types.Type }: // pointer, slice, array or channel
		f.walk(name, t.Elem())
	}
}

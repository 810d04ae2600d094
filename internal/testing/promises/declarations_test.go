package promises

import (
	"go/ast"
	"go/build"
	"go/parser"
	"go/token"
	"go/types"
	"path/filepath"
	"testing"
)

// noteDeclarations notes what the package in a folder exports.
func (s surface) noteDeclarations(t *testing.T, dir string) {
	pkg, err := build.ImportDir(dir, 0)
	must(t, err)
	for _, name := range pkg.GoFiles {
		file, err := parser.ParseFile(token.NewFileSet(), filepath.Join(dir, name), nil, parser.SkipObjectResolution)
		must(t, err)
		ast.FileExports(file)
		ast.Inspect(file, dropParameterNames)
		for _, decl := range file.Decls {
			switch decl := decl.(type) {
			case *ast.FuncDecl:
				receiver := ""
				if decl.Recv != nil {
					receiver = "(" + types.ExprString(decl.Recv.List[0].Type) + ")."
				}
				s.note("go %s.%s%s %s", pkg.Name, receiver, decl.Name, types.ExprString(decl.Type))
			case *ast.GenDecl:
				for _, spec := range decl.Specs {
					s.noteSpec(pkg.Name, decl.Tok, spec)
				}
			}
		}
	}
}

// noteSpec gives a struct a line for each field, since it may gain more. An interface may not gain
// a method, and so has one line.
func (s surface) noteSpec(pkg string, kind token.Token, spec ast.Spec) {
	switch spec := spec.(type) {
	case *ast.ValueSpec:
		for k, name := range spec.Names {
			line := kind.String()
			if spec.Type != nil {
				line += " " + types.ExprString(spec.Type)
			}
			if kind == token.CONST && k < len(spec.Values) {
				line += " = " + types.ExprString(spec.Values[k])
			}
			s.note("go %s.%s %s", pkg, name, line)
		}
	case *ast.TypeSpec:
		record, isStruct := spec.Type.(*ast.StructType)
		if !isStruct {
			s.note("go %s.%s type %s", pkg, spec.Name, types.ExprString(spec.Type))
			return
		}
		s.note("go %s.%s type struct", pkg, spec.Name)
		for _, field := range record.Fields.List {
			if field.Names == nil {
				s.note("go %s.%s embeds %s", pkg, spec.Name, types.ExprString(field.Type))
			}
			for _, name := range field.Names {
				s.note("go %s.%s.%s %s", pkg, spec.Name, name, types.ExprString(field.Type))
			}
		}
	}
}

// dropParameterNames leaves only the types in a signature, which are all that a caller relies on.
func dropParameterNames(node ast.Node) bool {
	signature, ok := node.(*ast.FuncType)
	if !ok {
		return true
	}
	for _, list := range []*ast.FieldList{signature.Params, signature.Results} {
		if list == nil {
			continue
		}
		var unnamed []*ast.Field
		for _, field := range list.List {
			for range max(1, len(field.Names)) {
				unnamed = append(unnamed, &ast.Field{Type: field.Type})
			}
		}
		list.List = unnamed
	}
	return true
}

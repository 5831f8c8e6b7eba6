// Package postorder sorts the nodes of a directed graph that may have cycles.
package postorder

import "slices"

// Reversed lists the nodes below n so that each comes before its successors, cycles aside.
// It calls appendSuccessors once for each node.
func Reversed[Node ~int32](n int, appendSuccessors func(list []Node, of Node) []Node) []Node {
	order, seen := make([]Node, 0, n), make([]bool, n)
	// The complement of a node lies on the stack under its successors.
	var stack []Node
	for root := range Node(n) {
		for stack = append(stack, root); len(stack) > 0; {
			node := stack[len(stack)-1]
			stack = stack[:len(stack)-1]
			if node < 0 {
				order = append(order, ^node)
			} else if !seen[node] {
				seen[node], stack = true, appendSuccessors(append(stack, ^node), node)
			}
		}
	}
	slices.Reverse(order)
	return order
}

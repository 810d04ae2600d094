// Package promises has only tests. They hold the project to what every release keeps: its public
// surface, the files that users have stored, and the direction of its imports.
package promises

"""Reading the stored species tree, gene trees and HOGs."""

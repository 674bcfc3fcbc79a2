//! Reads SMT-LIB commands, runs them and prints the replies. Internal to tinamou.

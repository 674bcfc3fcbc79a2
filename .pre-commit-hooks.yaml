# A change to one file can break a proof about another, so each hook checks the whole repository.
- id: tinamou
  name: tinamou check
  description: Proves the properties that are declared in comments and in tinamou.toml
  entry: tinamou check
  language: python
  pass_filenames: false
  files: (\.([cm]?[jt]s|[jt]sx|json|py|sed)|(^|/)tinamou\.toml)$
- id: tinamou-installed
  name: tinamou check
  description: The same, with the tinamou that is on the PATH
  entry: tinamou check
  language: system
  pass_filenames: false
  files: (\.([cm]?[jt]s|[jt]sx|json|py|sed)|(^|/)tinamou\.toml)$

//! Generates Maven projects of any size, to measure how time and memory grow.

use std::path::Path;
use witness_base::error::Result;
use witness_base::files;

const POM: &str = include_str!("../../../fixtures/example/pom.xml");
const TESTS_PER_CLASS: usize = 20;

#[derive(Clone, Copy)]
pub(super) struct Shape {
    pub classes: usize,
    pub tests: usize,
    /// How many classes each test calls.
    pub reach: usize,
}

impl Shape {
    pub(super) fn write(self, folder: &Path) -> Result<()> {
        let _ = std::fs::remove_dir_all(folder);
        let write = |path: String, text: &str| files::write(&folder.join(path), text.as_bytes());
        write("pom.xml".into(), POM)?;
        for class in 0..self.classes {
            write(format!("src/main/java/made/Part{class}.java"), &part(class))?;
        }
        for (class, tests) in Vec::from_iter(0..self.tests)
            .chunks(TESTS_PER_CLASS)
            .enumerate()
        {
            let methods: String = tests.iter().map(|test| self.test(*test)).collect();
            let text = format!(
                "package made;\n\nimport static org.junit.jupiter.api.Assertions.assertTrue;\n\nclass Group{class}Test {{\n{methods}}}\n"
            );
            write(format!("src/test/java/made/Group{class}Test.java"), &text)?;
        }
        Ok(())
    }

    fn test(self, test: usize) -> String {
        let call = |call: usize| {
            let class = (test * self.reach + call) % self.classes;
            format!(
                "    assertTrue(new Part{class}().total({}) > 0);\n",
                3 + (test + call) % 7
            )
        };
        let calls: String = (0..self.reach).map(call).collect();
        format!("  @org.junit.jupiter.api.Test\n  void case{test}() {{\n{calls}  }}\n")
    }
}

fn part(class: usize) -> String {
    let (step, limit) = (2 + class % 5, 10 + class % 13);
    format!(
        "package made;

class Part{class} {{
  private int calls;

  int total(int count) {{
    int sum = 0;
    for (int i = 1; i <= count; i++) {{
      sum += weight(i);
    }}
    return sum + calls;
  }}

  private int weight(int value) {{
    calls++;
    if (value % 2 == 0 && value * {step} < {limit}) {{
      return value + {step};
    }}
    return value * {step};
  }}
}}
"
    )
}

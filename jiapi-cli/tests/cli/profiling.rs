//! `run --profile`.

use serde_json::Value;

use super::*;

/// A spec whose one action runs `statement` for each `i` below a size, after `before`.
fn repeating(before: &str, statement: &str) -> String {
    format!(
        "%%\natomic {{ int }}\nconstr Box (content: type)\nnode Count (size: int)\n\
         record Meaning (number: int)\nnamespace meanings*: Meaning by number\n\
         attribute kept: List[type] for Count\n%% %%\n\
         action Count for c {{\n  def total <- 0\n  {before}\n  forall i in 0..c.size : {{\n    \
         {statement}\n  }}\n}}\n"
    )
}

/// What `--format json` says of each line, for these trees.
fn lines_in(folder: &Path, trees: &[&str]) -> Vec<Value> {
    let names: Vec<_> = (0..trees.len()).map(|number| format!("{number}.tree")).collect();
    names.iter().zip(trees).for_each(|(name, tree)| fs::write(folder.join(name), tree).unwrap());
    let mut args = vec!["run", "a.jiapi", "--profile", "--format", "json"];
    args.extend(names.iter().map(String::as_str));
    let run = jiapi(folder, &args);
    assert_eq!(run.code, 0, "{}", run.out);
    let objects = run.out.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
    objects.filter(|object| object["kind"] == "line").collect()
}

fn lines(spec: &str, trees: &[&str]) -> Vec<Value> {
    lines_in(folder_with("a.jiapi", spec).path(), trees)
}

fn steps(lines: &[Value], text: &str) -> u64 {
    let line = lines.iter().find(|line| line["text"] == text);
    line.map_or(0, |line| line["steps"].as_u64().unwrap())
}

fn all_steps(lines: &[Value]) -> u64 {
    lines.iter().map(|line| line["steps"].as_u64().unwrap()).sum()
}

const LIST: &str = "let all <- [j | j in 0..c.size]";
const SET: &str = "let all <- {j | j in 0..c.size}";
const UNKNOWN: &str = "let all <- {j -> fresh() | j in 0..c.size}";

#[test]
fn a_quadratic_line_grows_a_hundredfold_and_comes_first() {
    for (before, statement) in [
        (LIST, "total += |[j in all | j < i]|"),
        (LIST, "-1 - i in all => total += 1"),
        (SET, "total += |{i} + all|"),
        (SET, "total += |all + {-1 - i}|"),
        (UNKNOWN, "total += |resolved(all)|"),
        (UNKNOWN, "def copy <- all; copy[i] <- int; total += |copy|"),
        ("let deep <- reduce(0..c.size, fresh(), (t, _) -> Box(t))", "unify fresh() = deep"),
        ("", "declare meanings[\"f\"] <- Meaning(i); total += |meanings[\"f\"]|"),
        ("kept(c) <- [int | _ in 0..c.size]", "total += |kept(c) ?? []|"),
    ] {
        // The few steps that each round takes at any size keep it a little under 100.
        let spec = repeating(before, statement);
        let [small, large] = ["Count(100)", "Count(1000)"].map(|tree| lines(&spec, &[tree]));
        let factor = steps(&large, statement) as f64 / steps(&small, statement) as f64;
        assert!((85.0..=101.0).contains(&factor), "{statement}: {factor}");
        assert_eq!(large[0]["text"], statement);
    }
}

#[test]
fn lookups_and_insertions_grow_tenfold_even_among_type_variables() {
    let keys = "let vs <- [fresh() | _ in 0..c.size]; def all <- {v -> 1 | v in vs}";
    for (before, statement) in [
        (SET, "i in all => total += 1"),
        ("def all: Set[int] <- Set()", "all += i; total += |all|"),
        (UNKNOWN, "all[i] != nil => total += 1"),
        (keys, "total += all[vs[i]] ?? 0"),
        (keys, "unify vs[i] = Box(fresh()); total += all[vs[i]] ?? 0"),
        (keys, "all[fresh()] <- i; vs[i] in all => total += 1"),
        (keys, "let tried <- attempt { unify vs[i] = int; int in all }; tried.ok => total += 1"),
    ] {
        let spec = repeating(before, statement);
        let [small, large] =
            ["Count(100)", "Count(1000)"].map(|tree| all_steps(&lines(&spec, &[tree])));
        let factor = large as f64 / small as f64;
        assert!((9.5..=10.5).contains(&factor), "{statement}: {factor}");
    }
}

#[test]
fn the_search_for_an_earlier_error_counts_for_the_assignment_that_needs_it() {
    let before = "let all: List[type] <- [int | _ in 0..c.size]";
    let spec = repeating(before, "total += |all|\ncheck total > 0 else Empty \"no\"");
    assert_eq!(lines(&spec, &["Count(100)"])[0]["text"], "total += |all|");
}

const SEARCH: &str = "require i in all else Lost \"no\"";

#[test]
fn steps_are_counted_exactly_and_summed_over_the_trees() {
    let spec = repeating(LIST, SEARCH);
    let count = |trees: &[&str]| steps(&lines(&spec, trees), SEARCH);
    // Each round has an `in` and the test of its answer, and reads up to its own element.
    let expected = |size: u64| 2 * size + size * (size + 1) / 2;
    assert_eq!(count(&["Count(10)"]), expected(10));
    let two = r#"{"$type": "Count", "size": 20} {"$type": "Count", "size": 30}"#;
    assert_eq!(count(&["Count(10)", two]), expected(10) + expected(20) + expected(30));
}

#[test]
fn a_constant_collection_counts_once_in_each_check() {
    let constant = "def table <- {j | j in 0..50}";
    let spec = repeating("", "i in table => total += 1") + constant;
    // A new set, and fifty rounds with an insertion each.
    assert_eq!(steps(&lines(&spec, &["Count(7)", "Count(9)"]), constant), 2 * (1 + 50 * 2));
}

#[test]
fn derived_code_counts_for_the_line_that_led_to_it() {
    let walk = "action Top for t { T(t.body) }";
    let spec = format!(
        "%%\nnode Top (body: Item)\nsort Item {{ Group (items*: Item), Leaf }}\n%% %%\n{walk}"
    );
    let group = |leaves: usize| format!("Group([{}])", vec!["Leaf"; leaves].join(", "));
    // A field and a `T` of its own, then the field of the group, and a round and a `T` for each leaf.
    let below = lines(&spec, &[&format!("Top({})", group(10))]);
    assert_eq!((below.len(), steps(&below, walk)), (1, 2 + 1 + 2 * 10));
    let at_root = lines(&spec, &[&group(10)]);
    assert_eq!(steps(&at_root, "sort Item { Group (items*: Item), Leaf }"), 1 + 2 * 10);
}

#[test]
fn a_line_of_an_included_file_has_that_files_name() {
    let spec = repeating("", "total += twice(i)");
    let folder = folder_with("a.jiapi", &format!("include \"b.jiapi\"\n{spec}"));
    fs::write(folder.path().join("b.jiapi"), "%% %% %%\r\n  def twice(n: int) = n + n\r\n")
        .unwrap();
    let lines = lines_in(folder.path(), &["Count(10)"]);
    let line = lines.iter().find(|line| line["file"] == "b.jiapi").unwrap();
    assert_eq!(line["text"], "def twice(n: int) = n + n");
    assert_eq!(["line", "column", "steps"].map(|key| line[key].as_u64().unwrap()), [2, 3, 10]);
}

#[test]
fn the_formats_agree_and_messages_and_exit_codes_stay() {
    let additions = "total += i\n".repeat(20) + "check i != 5 else Five \"no\"";
    let folder = folder_with("a.jiapi", &repeating("", &additions));
    fs::write(folder.path().join("a.tree"), "Count(10)").unwrap();
    let [human, short, json] = ["human", "short", "json"].map(|format| {
        let args = ["run", "a.jiapi", "a.tree", "--format", format, "--profile"];
        let (plain, profiled) = (jiapi(folder.path(), &args[..5]), jiapi(folder.path(), &args));
        assert_eq!((plain.code, profiled.code, &profiled.err), (1, 1, &plain.err));
        Vec::from_iter(profiled.out.strip_prefix(&plain.out).unwrap().lines().map(String::from))
    });
    let json: Vec<Value> = json.iter().map(|line| serde_json::from_str(line).unwrap()).collect();
    let (summary, lines) = json.split_last().unwrap();
    let counts: Vec<_> = lines.iter().map(|line| line["steps"].as_u64().unwrap()).collect();
    let total: u64 = counts.iter().sum();
    assert!(counts.is_sorted_by(|a, b| a >= b));
    assert_eq!(
        *summary,
        serde_json::json!({ "kind": "profile", "steps": total, "lines": lines.len() })
    );
    let shares: f64 = lines.iter().map(|line| line["share"].as_f64().unwrap()).sum();
    assert!((shares - 1.0).abs() < 1e-9);

    assert_eq!(short.len(), lines.len());
    let share = 1000.0 / total as f64;
    assert!(
        short.contains(&format!("a.jiapi:13: 10 steps ({share:.1}%): total += i")),
        "{short:?}"
    );

    let [_heading, top @ .., rest, last] = &human[..] else { panic!("{human:?}") };
    let others: u64 = counts[15..].iter().sum();
    assert_eq!((top.len(), last), (15, &format!("{total} steps in all")));
    assert!(rest.trim_start().starts_with(&format!("{others} ")), "{rest}");
    assert!(rest.ends_with(&format!("%  {} other lines", lines.len() - 15)), "{rest}");
}

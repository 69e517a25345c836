//! `uai!`: reads the structure of a model in a UAI file, and writes the query over it.

use crate::check::Mode;
use crate::expand::expand;
use crate::syntax::tokens::{error, ident, is_punct, stream};
use crate::syntax::{Setting, take_options};
use proc_macro2::{Ident, Literal, Span, TokenStream, TokenTree};
use quote::{format_ident, quote};
use std::collections::BTreeSet;
use std::path::PathBuf;
use syn::{Error, LitStr, Result};

/// The number of values of each variable, and the variables of each factor.
struct Structure {
    sizes: Vec<usize>,
    scopes: Vec<Vec<usize>>,
}

impl Structure {
    /// Reads no further than the scopes. `UaiModel` reads the whole file at run time, and is held
    /// to what was read here.
    fn parse(text: &str) -> Option<Self> {
        let lines = text.split(['\n', '\r']).map(|line| line.split('#').next().unwrap_or(line));
        let mut words = lines.flat_map(str::split_whitespace);
        let kind = words.next()?.trim_start_matches('\u{feff}').to_ascii_uppercase();
        let numbers = &mut words.map_while(|word| word.parse().ok());
        let sizes = counted(numbers, Iterator::next)?;
        let scopes = counted(numbers, |numbers| counted(numbers, Iterator::next))?;
        let is_valid = ["MARKOV", "BAYES"].contains(&&*kind)
            && scopes.iter().flatten().all(|&variable| variable < sizes.len());
        is_valid.then_some(Self { sizes, scopes })
    }
}

/// A count, and then that many things.
fn counted<I: Iterator<Item = usize>, T>(
    numbers: &mut I,
    mut take: impl FnMut(&mut I) -> Option<T>,
) -> Option<Vec<T>> {
    (0..numbers.next()?).map(|_| take(numbers)).collect()
}

/// Returns the file's whole path too.
fn read(file: &LitStr) -> Result<(String, Structure)> {
    let package = PathBuf::from(std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default());
    let (name, refuse) = (file.value(), |message| Error::new(file.span(), message));
    let path = package.join(&name);
    let bytes = std::fs::read(&path).map_err(|cause| {
        refuse(format!("cannot read `{name}` from the folder of Cargo.toml: {cause}"))
    })?;
    let structure = Structure::parse(&String::from_utf8_lossy(&bytes)).ok_or_else(|| {
        refuse(format!(
            "`{name}` does not start with the variables and scopes of a UAI model, as plain \
             text; `UaiModel::read` can tell where it goes wrong"
        ))
    })?;
    Ok((path.display().to_string(), structure))
}

/// `input` is the path of the `ajar` crate, as one token, and then `options operator "file" : tables`.
pub fn uai(input: TokenStream) -> TokenStream {
    let tokens = Vec::from_iter(input);
    let (root, written) = tokens.split_first().expect("the wrapper passes the crate's path");
    compile(root, written).unwrap_or_else(|error| {
        let errors = error.into_compile_error();
        quote!({ #errors #root::__private::rejected() })
    })
}

/// The function that makes a tuple from so many values.
fn key_function(arity: usize) -> Ident {
    format_ident!("__ajar_key{arity}", span = Span::mixed_site())
}

fn compile(root: &TokenTree, written: &[TokenTree]) -> Result<TokenStream> {
    let mut rest = written;
    let settings: Vec<_> = take_options(&mut rest).into_iter().flatten().collect();
    let options = stream(&written[..written.len() - rest.len()]);
    let malformed = || error(rest, "expected a query such as `sum \"model.uai\" : tables`");
    let [operator, file, colon, tables @ ..] = rest else { return Err(malformed()) };
    let file = syn::parse2::<LitStr>(file.clone().into()).map_err(|_| malformed())?;
    if ident(operator).is_none() || !is_punct(colon, ':') || tables.is_empty() {
        return Err(malformed());
    }
    let (path, structure) = read(&file)?;
    let variable = |number: usize| format_ident!("X{number}", span = file.span());
    let variables: Vec<_> = (0..structure.sizes.len()).map(variable).collect();
    let sizes: Vec<_> = structure.sizes.iter().copied().map(Literal::usize_unsuffixed).collect();
    let [checked, found] =
        ["__ajar_tables", "__ajar_found"].map(|it| Ident::new(it, Span::mixed_site()));

    // A variable that no factor has gets one of ones, as it still counts in a sum.
    let is_alone = |number: &usize| !structure.scopes.iter().any(|scope| scope.contains(number));
    let alone =
        (0..variables.len()).filter(is_alone).map(|it| (structure.scopes.len() + it, vec![it]));
    let (mut relations, mut atoms, mut arities) = (TokenStream::new(), Vec::new(), BTreeSet::new());
    for (number, scope) in structure.scopes.iter().cloned().enumerate().chain(alone) {
        let name =
            Ident::new(&format!("factor{number}"), Span::mixed_site().located_at(file.span()));
        let (key, terms) = (key_function(scope.len()), scope.iter().map(|&it| variable(it)));
        relations.extend(quote!(let #name = #checked.factor(#number, #key);));
        arities.insert(scope.len());
        atoms.push(quote!(#name(#(#terms),*)));
    }
    let query = quote!(#root #options #[values(#(#variables = #sizes),*)] #operator #(#variables),* : #(#atoms),*);
    let mut outcome = expand(query, Mode::Evaluate);

    let runtime = quote!(#root::__private);
    let answer = quote!(|#found| #root::io::UaiAnswer::new(#found.total, [#(#found.#variables),*]));
    for option in settings {
        match option.setting {
            Setting::Marginals => outcome = quote!(#runtime::Result::map(#outcome, #answer)),
            Setting::Assignment => {
                outcome = quote!(#runtime::Result::map(#outcome, |best| #runtime::Option::map(best, #answer)));
            }
            _ => {}
        }
    }
    let (tables, scopes) =
        (stream(tables), structure.scopes.iter().map(|scope| quote!(&[#(#scope),*])));
    let keys = arities.into_iter().map(|arity| {
        let (name, columns) = (key_function(arity), 0..arity);
        quote!(let #name = |#found: &[u32]| (#(#found[#columns],)*);)
    });
    Ok(quote! {
        match #root::io::UaiTables::of_structure(&(#tables), #file, &[#(#sizes),*], &[#(#scopes),*]) {
            #runtime::Err(#found) => #runtime::Err(#found),
            #runtime::Ok(#checked) => {
                // Has the crate compiled again when the file changes.
                const _: &[u8] = ::core::include_bytes!(#path);
                #(#keys)*
                #relations
                #outcome
            }
        }
    })
}

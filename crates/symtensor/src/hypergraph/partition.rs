//! Connected components, by union and find.

pub(super) struct Partition {
    /// The ascending nodes of each component that has an edge, in the order of their first nodes.
    pub components: Vec<Vec<usize>>,
    /// The place of each node that is in an edge.
    pub places: Vec<Place>,
}

/// A node's component, and the number that the node has in it.
#[derive(Clone, Copy, Default)]
pub(super) struct Place {
    pub component: usize,
    pub node: u32,
}

impl Partition {
    pub fn new<'a>(node_count: usize, edges: impl Iterator<Item = &'a [u32]>) -> Self {
        let (mut parents, mut has_edge): (Vec<usize>, _) =
            ((0..node_count).collect(), vec![false; node_count]);
        for edge in edges {
            for &node in edge {
                let (a, b) =
                    (root(&mut parents, edge[0] as usize), root(&mut parents, node as usize));
                (parents[a.max(b)], has_edge[node as usize]) = (a.min(b), true);
            }
        }
        let (mut components, mut places) =
            (Vec::<Vec<usize>>::new(), vec![Place::default(); node_count]);
        for node in (0..node_count).filter(|&node| has_edge[node]) {
            let first = root(&mut parents, node);
            if first == node {
                places[first].component = components.len();
                components.push(Vec::new());
            }
            let nodes = &mut components[places[first].component];
            places[node] = Place { node: nodes.len() as u32, ..places[first] };
            nodes.push(node);
        }
        Self { components, places }
    }

    /// Whether one component holds every node.
    pub fn is_connected(&self) -> bool {
        self.components.first().is_some_and(|nodes| nodes.len() == self.places.len())
    }
}

fn root(parents: &mut [usize], mut node: usize) -> usize {
    while parents[node] != node {
        parents[node] = parents[parents[node]];
        node = parents[node];
    }
    node
}

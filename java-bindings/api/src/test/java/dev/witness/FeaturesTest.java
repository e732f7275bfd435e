package dev.witness;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The features of a mutant. The core tests those of a test, and {@link PredictTest} the hits. */
class FeaturesTest {
  private static Fixture fixture;
  private static List<Mutant> mutants;

  @BeforeAll
  static void mutate(@TempDir Path folder) throws IOException {
    fixture = Fixture.copyOf("features", folder);
    mutants = fixture.mutants();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '#',
      textBlock =
          """
          field        # 0           # StatementType         # MemberDeclaration
          enum         # 0           # StatementType         # EnumConstant
          this call    # 0           # StatementType         # methodCall-this
          constructor  # ;           # StatementType         # ADD_ASSIGN
          setter       # ;           # StatementType         # methodCall-set
          array        # 0           # StatementType         # LocalVariableDeclaration
          for          # false       # StatementType         # FOR
          throw        # 0           # StatementType         # THROW
          product      # low / high  # StatementType         # RETURN
          static block # ;           # ParentContextType     # Block
          constructor  # ;           # ParentContextType     # ConstructorDeclaration
          product      # low / high  # ParentContextType     # MethodDeclaration
          in else if   # ;           # ParentContextType     # IF
          nested       # ;           # ParentContextType     # WHILE
          nested       # ;           # LinesInMethod         # 12
          field        # 0           # LinesInMethod         # 0
          nested       # ;           # SourceComplexity      # 4
          static block # ;           # SourceComplexity      # 0
          nested       # ;           # Call                  # 2
          product      # low / high  # Call                  # 0
          product      # low / high  # Callby                # 2
          constructor  # ;           # Callby                # 1
          while        # true        # ConditionalBlockLOC   # 3
          nested       # ;           # ConditionalBlockLOC   # 0
          for          # false       # ConditionalBlockCount # 2
          nested       # ;           # NestingLevel          # 2
          in else if   # ;           # NestingLevel          # 1
          outer if     # true        # NestingLevel          # 0
          while        # true        # OccurringCount        # 5
          throw        # false       # HasReturnOrThrow      # 1
          while        # true        # HasReturnOrThrow      # 1
          for          # false       # HasReturnOrThrow      # 0
          field        # 0           # DeclaredVariableType  # COLLECTION
          array        # 0           # DeclaredVariableType  # NUMERIC_ARRAY
          char         # false       # DeclaredVariableType  # CHAR
          map          # 0           # DeclaredVariableType  # MAP
          nested       # ;           # DeclaredVariableType  # ''
          field        # 0           # VariableIsFinalNew    # final new
          map          # 0           # VariableIsFinalNew    # ''
          product      # low / high  # MutationOperator      # AOR
          while        # low < high  # StatementDiff         # [<=, <]
          else if      # size >= high # StatementDiff        # [==, >=]
          array        # -2          # StatementDiff         # [2, -2]
          else if      # false       # SkeletonModification  # [expr1 == expr2, expr]
          else if      # size <= high # SkeletonModification # [expr1 == expr2, expr1 <= expr2]
          fewer        # longestStrLen == 0 && !anyStringNull # SkeletonModification # [expr1 || expr2 && expr3, expr1 && expr2]
          nested       # ;           # SkeletonModification  # ''
          array        # -2          # Change                # LVR POS NEG
          map          # 0           # ParentExpression      # concatenation
          product      # low / high  # ReturnType            # number
          product      # low / high  # Visibility            # private
          for          # false       # MethodRole            # set
          field        # 0           # LibraryCall           # 'java.util.ArrayList#<init>'
          throw        # false       # BlockStart            # THROW
          throw        # false       # SkipsEffects          # 1
          for          # false       # SkipsEffects          # 0
          """)
  void hasItsValue(String comment, String after, String feature, String value) throws IOException {
    int line = fixture.line("main/p/Features.java", comment);
    assertThat(mutants)
        .filteredOn(mutant -> mutant.line() == line && mutant.after().equals(after))
        .extracting(mutant -> mutant.features().get(feature))
        .containsExactly(value);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '#',
      value = "src.length > srcPos + 1 # false # [(expr1 > expr2) && expr3, expr1 && expr2]")
  void aSkeletonWithAsManyConditionsKeepsItsRelations(
      String before, String after, String skeleton) {
    assertThat(mutants)
        .filteredOn(mutant -> mutant.before().equals(before) && mutant.after().equals(after))
        .extracting(mutant -> mutant.features().get("SkeletonModification"))
        .containsExactly(skeleton);
  }
}

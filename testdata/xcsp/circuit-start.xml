<instance format="XCSP3" type="CSP">
  <!-- solutions: 5 -->
  <!-- not for the official checker: it takes only the start 0 -->
  <variables>
    <array id="x" size="[3]"> 0..3 </array>
  </variables>
  <constraints>
    <circuit>
      <list startIndex="1"> x[] </list>
    </circuit>
  </constraints>
</instance>
